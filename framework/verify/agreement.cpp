// Whether a result is the same however it is asked for.
#include <fmt/format.h>

#include <chrono>
#include <future>

#include "framework/verify/arithmetic.hpp"
#include "framework/verify/properties.hpp"

namespace netprox::verification {
namespace {

void append(Numbers& to, const Numbers& more) { to.insert(to.end(), more.begin(), more.end()); }

Numbers row(const Numbers& all, std::size_t k, std::size_t count) {
  const std::size_t size = all.size() / count;
  return {all.data() + k * size, all.data() + (k + 1) * size};
}

bool can_share_batch(const TestCase& a, const TestCase& b) {
  return a.parts == b.parts &&
         std::ranges::equal(a.arguments, b.arguments, {}, &Numbers::size, &Numbers::size);
}

/// Instances with points, steps and perhaps arguments of their own.
struct Batch {
  TestCase whole;
  std::vector<const TestCase*> singles;
  Numbers v;
  Numbers steps;

  Batch(const Trial& trial, std::size_t count) : whole(trial.test_case) {
    whole.count = count;
    whole.is_shared = trial.rng.below(2) == 0;
    const bool per_entry = whole.function->takes_step_per_entry() && trial.rng.below(2) == 0;
    for (std::size_t k = 0; k < count; ++k) {
      singles.push_back(k == 0 || whole.is_shared ? &trial.test_case : &companion(trial));
      for (std::size_t p = 0; k > 0 && !whole.is_shared && p < whole.arguments.size(); ++p) {
        append(whole.arguments[p], singles.back()->arguments[p]);
      }
      append(v, trial.point());
      append(steps, trial.rng.steps(per_entry ? whole.size() : 1, trial.reach));
    }
  }

  static const TestCase& companion(const Trial& trial) {
    std::vector<const TestCase*> fitting;
    for (const TestCase& other : trial.all) {
      if (can_share_batch(trial.test_case, other)) {
        fitting.push_back(&other);
      }
    }
    return *fitting[trial.rng.below(fitting.size())];
  }
};

void compare(const Batch& batch, std::size_t k, const std::string& call, const Numbers& alone,
             const Numbers& together) {
  if (!is_near(alone, together, length(row(batch.v, k, batch.whole.count)))) {
    throw Fault(fmt::format("{} = {} for x {} alone\nbut {} as instance {} of a batch of {}", call,
                            show(alone), batch.singles[k]->describe(), show(together), k + 1,
                            batch.whole.count));
  }
}

}  // namespace

void try_batch(const Trial& trial) {
  const std::size_t count = 2 + trial.rng.below(trial.reach < 2 ? 2 : 18);
  const Batch batch(trial, count);
  if (const auto refusal = batch.whole.check()) {
    throw Fault("the check refuses a batch whose instances it accepts: " + refusal->message);
  }
  const Numbers x = batch.whole.prox(batch.v, batch.steps);
  const Numbers values = batch.whole.values(x);
  for (std::size_t k = 0; k < count; ++k) {
    const Numbers v = row(batch.v, k, count);
    const Numbers steps = row(batch.steps, k, count);
    const Numbers x_k = row(x, k, count);
    compare(batch, k, fmt::format("prox(v = {}, step = {})", show(v), show(steps)),
            batch.singles[k]->prox(v, steps), x_k);
    compare(batch, k, fmt::format("value({})", show(x_k)), batch.singles[k]->values(x_k),
            {values[k]});
  }
}

void try_threads(const Trial& trial) {
  using Clock = std::chrono::steady_clock;
  constexpr std::size_t num_threads = 4;
  struct Job {
    Batch batch;
    Numbers x;
    Numbers values;
  };
  std::vector<Job> jobs;
  for (std::size_t t = 0; t < num_threads; ++t) {
    const TestCase& test_case = t % 2 == 0 ? trial.test_case : Batch::companion(trial);
    const Batch batch({test_case, trial.all, trial.rng, trial.reach}, 16);
    const Numbers x = batch.whole.prox(batch.v, batch.steps);
    jobs.push_back({batch, x, batch.whole.values(x)});
  }
  // Long enough for the threads to overlap, also on one core.
  const Clock::time_point end = Clock::now() + std::chrono::milliseconds(40);
  const auto repeat = [end](const Job& job) {
    for (int round = 0; round < 10 || Clock::now() < end; ++round) {
      if (job.batch.whole.prox(job.batch.v, job.batch.steps) != job.x ||
          job.batch.whole.values(job.x) != job.values) {
        throw Fault(
            fmt::format("at v = {}, the result changes while other threads call too\n"
                        "hint: a static or global variable must be thread_local",
                        show(job.batch.v)));
      }
    }
  };
  std::vector<std::future<void>> runs;
  runs.reserve(jobs.size());
  for (const Job& job : jobs) {
    runs.push_back(std::async(std::launch::async, repeat, std::cref(job)));
  }
  for (std::future<void>& run : runs) {
    run.get();
  }
}

}  // namespace netprox::verification
