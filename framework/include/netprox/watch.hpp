#pragma once

#include <atomic>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <netprox/solution.hpp>
#include <optional>
#include <string>
#include <utility>

namespace netprox {

/// A watched run ended with no values to give. This is no Error: nothing was wrong with the input.
class Stopped : public std::exception {
 public:
  Stopped(Status status, std::string message, std::int64_t rounds = 0)
      : status_(status), message_(std::move(message)), rounds_(rounds) {}

  /// `interrupted` or `time_limit`.
  Status status() const { return status_; }
  std::int64_t rounds() const { return rounds_; }
  const char* what() const noexcept override { return message_.c_str(); }

 private:
  Status status_;
  std::string message_;
  std::int64_t rounds_;
};

enum class Stage : std::uint8_t { reading, compiling, scaling, factoring, iterating };

/// What a watched run is doing.
struct Activity {
  Stage stage = Stage::reading;
  std::int64_t rounds = 0;
  std::string text;             ///< such as "working out line 12"
  std::string slow_call;        ///< "the prox of 'f'", where one call has lasted a second or more
  double call_seconds = 0;      ///< how long that has lasted
  double stopping_seconds = 0;  ///< since the run was seen to be due to stop; else 0
  /// Set where the run is due to stop and waiting would gain nothing: its rounds have not begun,
  /// or a plugin does not return.
  std::optional<Stopped> given_up;
};

/// One clock and one way to stop for a whole run: reading, compiling, factoring and the rounds.
/// Before the first round a stop throws Stopped; from then on it is the Solution's status.
class Watch {
 public:
  /// The clock starts here. Without `time_limit`, that of the file or of the Options holds, on
  /// this clock. Setting `*interrupt` does what interrupt() does.
  explicit Watch(std::optional<double> time_limit = std::nullopt,
                 const std::atomic<bool>* interrupt = nullptr);
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch();

  /// Does `work` on this thread, and the loads and solvers in it heed the watch between their
  /// steps. One step, such as a factorisation, can be long. A Solver that has thrown Stopped is
  /// good only to be destroyed. On several ranks all must be watched, and they throw together,
  /// when ready for the first round.
  void run(const std::function<void()>& work);

  /// The same on a thread of its own, so that no step can hold the caller up. `keep_going` is
  /// called on this thread 50 times a second, and false interrupts. Work that has not ended half a
  /// second later, or that is given up, is left to end by itself while this throws Stopped. So
  /// `work` must own all that it uses. For a single process only.
  void run_aside(std::function<void()> work,
                 const std::function<bool(const Activity&)>& keep_going);

  /// Any thread may call these three.
  void interrupt();
  double seconds() const;
  /// Why the run is to stop, if it is.
  std::optional<Status> due() const;

  /// For one other thread, which should call it several times a second.
  Activity look();

  struct Parts;

 private:
  std::shared_ptr<Parts> parts_;
};

}  // namespace netprox
