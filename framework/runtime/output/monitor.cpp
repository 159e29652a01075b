#include "framework/runtime/output/monitor.hpp"

#include <array>
#include <cmath>

#include "framework/runtime/output/saved_state.hpp"
#include "framework/runtime/output/values.hpp"
#include "framework/runtime/splitting/engine.hpp"
#include "framework/support/watched.hpp"

namespace netprox {

Monitor::Monitor(Iteration& main, ObjectiveEvaluator& costs, const Options& options,
                 const Hooks& hooks)
    : main_(main),
      costs_(costs),
      options_(options),
      hooks_(hooks),
      sees_all_(main.transport().size() == 1 || options.method != Method::plain ||
                options.tol > 0 || std::isfinite(options.time_limit) || hooks.on_checkpoint) {}

void Monitor::begin_rounds() {
  watched::begin_rounds(main_.transport());
  traffic_at_start_ = main_.transport().traffic();
}

IterateStats Monitor::measure(Iteration& iteration) {
  Signals own;
  if (sees_all_) {
    const double now = seconds();
    own.failure = !iteration.failures().is_empty();
    const std::optional<Status> due = watched::due();
    own.interrupt = wants_to_stop_ || due == Status::interrupted ||
                    (hooks_.interrupt != nullptr && *hooks_.interrupt);
    own.time_is_up = now >= options_.time_limit || due == Status::time_limit;
    own.checkpoint = hooks_.on_checkpoint && now >= last_checkpoint_ + hooks_.checkpoint_seconds;
  }
  return netprox::measure(iteration, own, sees_all_);
}

void Monitor::report(std::int64_t rounds, const Residuals& residuals, bool saves_checkpoint) {
  watched::count_rounds(rounds);
  if (hooks_.on_progress) {
    const Progress progress{rounds, seconds(), residuals,
                            [&] { return reportable(costs_.objective()); },
                            [&] { return read_values(main_); }};
    wants_to_stop_ = !hooks_.on_progress(progress) || wants_to_stop_;
  }
  if (saves_checkpoint) {
    State state = capture_state(main_, relaxation_of(options_));
    state.rounds = rounds;
    hooks_.on_checkpoint(std::move(state));
    last_checkpoint_ = seconds();
  }
}

double Monitor::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

Traffic Monitor::traffic() {
  constexpr std::array counters{&Traffic::neighbour_messages, &Traffic::neighbour_bytes,
                                &Traffic::collective_messages, &Traffic::collective_bytes};
  Traffic traffic = main_.transport().traffic();
  std::array<double, counters.size()> sums{};
  std::transform(counters.begin(), counters.end(), sums.begin(), [&](auto counter) {
    return static_cast<double>(traffic.*counter - traffic_at_start_.*counter);
  });
  main_.transport().sum(sums);
  for (std::size_t c = 0; c < counters.size(); ++c) {
    traffic.*counters[c] = static_cast<std::uint64_t>(sums[c]);
  }
  return traffic;
}

}  // namespace netprox
