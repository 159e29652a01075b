#include "framework/runtime/output/supervisor.hpp"

#include <array>
#include <cmath>

#include "framework/runtime/output/saved_state.hpp"
#include "framework/runtime/output/values.hpp"
#include "framework/runtime/run.hpp"

namespace netprox {

Supervisor::Supervisor(Iteration& iteration, Ledgers& ledgers, const Options& options,
                       const Hooks& hooks)
    : iteration_(iteration),
      ledgers_(ledgers),
      options_(options),
      hooks_(hooks),
      sees_all_(iteration.transport().size() == 1 || options.method != Method::plain ||
                options.tol > 0 || std::isfinite(options.time_limit) || hooks.on_checkpoint),
      observer_(iteration, sees_all_),
      traffic_at_start_(iteration.transport().traffic()) {}

const Look& Supervisor::look() {
  Signals own;
  if (sees_all_) {
    const double now = seconds();
    own.failure = !iteration_.failures().is_empty();
    own.interrupt = wants_to_stop_ || (hooks_.interrupt != nullptr && *hooks_.interrupt);
    own.time_is_up = now >= options_.time_limit;
    own.checkpoint = hooks_.on_checkpoint && now >= last_checkpoint_ + hooks_.checkpoint_seconds;
  }
  return observer_.look(own);
}

void Supervisor::report(const Look& look, const Residuals& residuals, bool has_ended) {
  if (hooks_.on_progress) {
    const Progress progress{iteration_.rounds(), seconds(), residuals, [&] { return objective(); },
                            [&] { return read_values(iteration_); }};
    wants_to_stop_ = !hooks_.on_progress(progress) || wants_to_stop_;
  }
  if (look.signals.checkpoint && !has_ended) {
    hooks_.on_checkpoint(capture_state(iteration_, relaxation_of(options_)));
    last_checkpoint_ = seconds();
  }
}

std::optional<double> Supervisor::objective() {
  const double value = ledgers_.objective().reported;
  return std::isfinite(value) ? std::optional(value + 0.0) : std::nullopt;
}

double Supervisor::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

Traffic Supervisor::traffic() {
  constexpr std::array counters{&Traffic::neighbour_messages, &Traffic::neighbour_bytes,
                                &Traffic::collective_messages, &Traffic::collective_bytes};
  Traffic traffic = iteration_.transport().traffic();
  std::array<double, counters.size()> sums{};
  std::transform(counters.begin(), counters.end(), sums.begin(), [&](auto counter) {
    return static_cast<double>(traffic.*counter - traffic_at_start_.*counter);
  });
  iteration_.transport().sum(sums);
  for (std::size_t c = 0; c < counters.size(); ++c) {
    traffic.*counters[c] = static_cast<std::uint64_t>(sums[c]);
  }
  return traffic;
}

}  // namespace netprox
