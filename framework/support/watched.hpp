#pragma once

#include <cstdint>
#include <netprox/transport.hpp>
#include <netprox/watch.hpp>
#include <optional>

// What the work tells the Watch of its thread, and asks of it. With no Watch these do nothing.
namespace netprox::watched {

/// Throws Stopped where a stop is due, in a single process whose rounds have not begun. It takes a
/// few nanoseconds; call it between the steps of anything long.
void poll();

/// A load or a solver starts, with no rounds yet.
void begin(Stage stage, const Transport& transport);
/// The line of the problem file that is being worked out.
void at_line(int line);
/// The limit of the file or of the options. One that the Watch was given comes first.
void offer_time_limit(double seconds);

/// A stage within the one under way, for the life of this object.
class During {
 public:
  explicit During(Stage stage);
  During(const During&) = delete;
  During& operator=(const During&) = delete;
  ~During();

 private:
  Stage before_ = Stage::reading;
};

/// The last chance to throw Stopped, on all ranks or none. Every rank must call it.
void begin_rounds(Transport& transport);
void count_rounds(std::int64_t rounds);
std::optional<Status> due();

}  // namespace netprox::watched
