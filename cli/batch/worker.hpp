#pragma once

#include <sys/types.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "framework/io/descriptor.hpp"

namespace netprox::cli {

/// What a worker tells the batch.
enum class News : std::uint8_t { progress, warning, record, crash };

/// From any thread of a worker.
void tell_batch(News kind, std::string_view text);

/// A forked process that does one run, so that nothing in it can harm another. It ends with the
/// batch's own.
class Worker {
 public:
  /// Throws Error where no process can be made.
  explicit Worker(const std::function<void()>& work);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker();

  /// To wait on for news.
  int descriptor() const { return pipe_.get(); }
  /// Asks it to end as `interrupted`.
  void interrupt() const;

  /// Passes on the news that has come, without waiting. Once the process has ended, returns how.
  std::optional<std::string> listen(const std::function<void(News, std::string)>& hear);

 private:
  pid_t process_ = 0;
  Descriptor pipe_;
  std::string unread_;
};

}  // namespace netprox::cli
