#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <future>
#include <netprox/watch.hpp>
#include <thread>
#include <vector>

#include "framework/support/running_calls.hpp"
#include "framework/support/watched.hpp"

namespace netprox {
namespace {

/// Time for a poll to end the work cleanly, and half of what mpirun leaves after SIGTERM.
constexpr double seconds_to_heed = 0.5;
/// A call is endless once it has lasted this long, and so many times the longest that returned.
constexpr double endless_call_seconds = 2;
constexpr double endless_call_factor = 4;
/// A call that a person waits for is worth naming.
constexpr double slow_call_seconds = 1;
/// A longer gap between looks means that the process was suspended, which no call is to blame for.
constexpr double longest_gap_seconds = 0.25;

/// Times the plugins' calls by sampling, since reading a clock for each would slow the rounds.
class CallTimer {
 public:
  /// Calls already under way belong to some other run.
  CallTimer() {
    for (const CallSlot& slot : call_slots()) {
      timings_.push_back({slot.calls, 0, true});
    }
  }

  /// Notes the oldest call under way in `activity`, and returns whether it is endless.
  bool sample(double gap, Activity& activity) {
    for (std::size_t k = 0; k < timings_.size(); ++k) {
      const CallSlot& slot = call_slots()[k];
      Timing& timing = timings_[k];
      const char* function = slot.function;
      if (const std::uint64_t calls = slot.calls; function == nullptr || calls != timing.calls) {
        longest_ = std::max(longest_, timing.seconds);
        timing = {calls, 0, false};
      } else if (!timing.is_foreign) {
        timing.seconds += gap;
      }
      if (timing.seconds >= std::max(slow_call_seconds, activity.call_seconds)) {
        activity.call_seconds = timing.seconds;
        activity.slow_call = fmt::format("the {} of '{}'", slot.callback.load(), function);
      }
    }
    return activity.call_seconds >= std::max(endless_call_seconds, endless_call_factor * longest_);
  }

 private:
  struct Timing {
    std::uint64_t calls;
    double seconds;
    bool is_foreign;
  };

  std::vector<Timing> timings_;
  double longest_ = 0;
};

}  // namespace

struct Watch::Parts {
  using Clock = std::chrono::steady_clock;

  double seconds() const { return std::chrono::duration<double>(Clock::now() - start).count(); }

  std::optional<Status> due() const {
    if (is_interrupted || (flag != nullptr && *flag)) {
      return Status::interrupted;
    }
    const double limit = time_limit;
    return std::isfinite(limit) && seconds() >= limit ? std::optional(Status::time_limit)
                                                      : std::nullopt;
  }

  std::string doing() const {
    switch (stage.load()) {
      case Stage::reading:
        return line > 0 ? fmt::format("working out line {}", line.load()) : "reading the file";
      case Stage::compiling:
        return "compiling";
      case Stage::scaling:
        return "scaling";
      case Stage::factoring:
        return "factoring";
      case Stage::iterating:
        break;
    }
    return "iterating";
  }

  Stopped stopped(Status status, const std::string& cause) const {
    return {status,
            fmt::format("stopped {}, {:.1f} s into the run{}, {}",
                        rounds > 0 ? fmt::format("after {} rounds", rounds.load())
                                   : "before the first round",
                        seconds(),
                        status == Status::time_limit
                            ? fmt::format(" with a time limit of {:g} s", time_limit.load())
                            : "",
                        cause),
            rounds};
  }

  Stopped stopped(Status status) const { return stopped(status, "while " + doing()); }

  void run(const std::function<void()>& work);

  Clock::time_point start = Clock::now();
  const std::atomic<bool>* flag = nullptr;
  bool has_own_limit = false;
  std::atomic<double> time_limit = HUGE_VAL;
  std::atomic<bool> is_interrupted = false;

  // The working thread writes these.
  std::atomic<Stage> stage = Stage::reading;
  std::atomic<int> line = 0;
  std::atomic<bool> has_begun_rounds = false;
  std::atomic<std::int64_t> rounds = 0;
  bool is_alone = true;

  // The looking thread keeps these.
  CallTimer calls;
  double last_look = 0;
  double stopping_seconds = 0;
};

namespace {

thread_local Watch::Parts* current_watch = nullptr;

}  // namespace

void Watch::Parts::run(const std::function<void()>& work) {
  struct Restore {
    Parts* outer;
    ~Restore() { current_watch = outer; }
  };
  const Restore restore{std::exchange(current_watch, this)};
  work();
}

Watch::Watch(std::optional<double> time_limit, const std::atomic<bool>* interrupt)
    : parts_(std::make_shared<Parts>()) {
  parts_->flag = interrupt;
  parts_->has_own_limit = time_limit.has_value();
  parts_->time_limit = time_limit.value_or(HUGE_VAL);
}

/// Work that was left behind ends at its next poll, and never again reads the caller's flag.
Watch::~Watch() { interrupt(); }

void Watch::run(const std::function<void()>& work) { parts_->run(work); }

void Watch::run_aside(std::function<void()> work,
                      const std::function<bool(const Activity&)>& keep_going) {
  std::packaged_task<void()> task([parts = parts_, work = std::move(work)] { parts->run(work); });
  std::future<void> end = task.get_future();
  std::thread worker(std::move(task));
  try {
    while (end.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) {
      const Activity activity = look();
      if (activity.given_up) {
        throw Stopped(*activity.given_up);
      }
      if (due() == Status::interrupted && activity.stopping_seconds >= seconds_to_heed) {
        throw parts_->stopped(Status::interrupted);
      }
      if (!parts_->is_interrupted && !keep_going(activity)) {
        interrupt();
      }
    }
  } catch (...) {
    interrupt();
    worker.detach();
    throw;
  }
  worker.join();
  end.get();
}

void Watch::interrupt() { parts_->is_interrupted = true; }

double Watch::seconds() const { return parts_->seconds(); }

std::optional<Status> Watch::due() const { return parts_->due(); }

Activity Watch::look() {
  Parts& parts = *parts_;
  const double now = seconds();
  const double gap = std::min(now - std::exchange(parts.last_look, now), longest_gap_seconds);
  Activity activity;
  activity.stage = parts.stage;
  activity.rounds = parts.rounds;
  activity.text = parts.doing();
  const bool is_endless = parts.calls.sample(gap, activity);
  const std::optional<Status> status = due();
  activity.stopping_seconds = parts.stopping_seconds = status ? parts.stopping_seconds + gap : 0;
  if (status && activity.stopping_seconds >= seconds_to_heed &&
      (is_endless || !parts.has_begun_rounds)) {
    activity.given_up =
        activity.slow_call.empty()
            ? parts.stopped(*status)
            : parts.stopped(*status, fmt::format("since {} had not returned for {:.1f} s",
                                                 activity.slow_call, activity.call_seconds));
  }
  return activity;
}

namespace watched {

void poll() {
  const Watch::Parts* const watch = current_watch;
  if (watch != nullptr && watch->is_alone && !watch->has_begun_rounds) {
    if (const auto status = watch->due()) {
      throw watch->stopped(*status);
    }
  }
}

void begin(Stage stage, const Transport& transport) {
  if (Watch::Parts* const watch = current_watch) {
    watch->stage = stage;
    watch->line = 0;
    watch->rounds = 0;
    watch->has_begun_rounds = false;
    watch->is_alone = transport.size() == 1;
  }
}

void at_line(int line) {
  if (current_watch != nullptr) {
    current_watch->line = line;
  }
}

void offer_time_limit(double seconds) {
  if (current_watch != nullptr && !current_watch->has_own_limit) {
    current_watch->time_limit = seconds;
  }
}

During::During(Stage stage) {
  if (current_watch != nullptr) {
    before_ = current_watch->stage.exchange(stage);
  }
}

During::~During() {
  if (current_watch != nullptr) {
    current_watch->stage = before_;
  }
}

void begin_rounds(Transport& transport) {
  Watch::Parts* const watch = current_watch;
  if (watch == nullptr) {
    return;
  }
  std::optional<Status> status = watch->due();
  if (transport.size() > 1) {
    // Two steps, since a sum would count among those of the rounds.
    const std::vector<std::string> wishes =
        transport.gather(status ? std::string(1, static_cast<char>(*status)) : "");
    const std::string wish = transport.broadcast(wishes.empty() ? "" : std::ranges::max(wishes));
    status = wish.empty() ? std::nullopt : std::optional(static_cast<Status>(wish[0]));
  }
  watch->rounds = 0;
  if (status) {
    throw watch->stopped(*status, "when ready to start");
  }
  watch->stage = Stage::iterating;
  watch->has_begun_rounds = true;
}

void count_rounds(std::int64_t rounds) {
  if (current_watch != nullptr) {
    current_watch->rounds.store(rounds, std::memory_order_relaxed);
  }
}

std::optional<Status> due() {
  return current_watch != nullptr ? current_watch->due() : std::nullopt;
}

}  // namespace watched
}  // namespace netprox
