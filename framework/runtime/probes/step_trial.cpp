#include "framework/runtime/probes/step_trial.hpp"

#include <cmath>

namespace netprox {
namespace {

constexpr double greatest_factor = 1e6;
constexpr std::int64_t rounds_for_a_factor = 10;

/// Enough to make every step at least 1e12, and 1e18 times what it is.
double factor_to_long_steps(const Steps& steps) {
  double shortest = 1e-6;
  for (const std::vector<double>& typical : steps.typical) {
    shortest = std::min(shortest, *std::min_element(typical.begin(), typical.end()));
  }
  return 1e12 / shortest;
}

}  // namespace

/// A very short step can lose a cost in rounding and so fake an answer of 0, so long steps are
/// always tried.
StepTrial::StepTrial(Iteration& iteration, Supervisor& supervisor, StoppingRule& rule,
                     const Look& look, Verdict suspicion)
    : iteration_(iteration), supervisor_(supervisor), rule_(rule), suspicion_(suspicion) {
  double up = factor_to_long_steps(iteration.steps());
  double back = 1;
  if (suspicion == Verdict::dual_vanishes && look.total.metric_value > 0) {
    // At a step of |x|^2 / |objective| any slope that matters shows. Far past it, rounding does.
    const double objective = std::abs(supervisor.objective().value_or(0));
    const double to_natural = look.total.metric_value / objective;
    up = std::clamp(1e6 * to_natural, 1.0, up);
    back = std::min(1.0, 1e2 * to_natural);
  }
  const double room_below = suspicion == Verdict::primal_vanishes ? rule.room_below(look) : 0;
  if (suspicion == Verdict::primal_vanishes) {
    // It is enough that step u stands well above the data.
    up = std::clamp(1e8 * room_below, 1.0, up);
  }
  const double count = std::max(1.0, std::ceil(std::log(up) / std::log(greatest_factor) - 0.01));
  factors_.assign(static_cast<std::size_t>(count), std::pow(up, 1 / count));
  if (suspicion == Verdict::primal_vanishes) {
    const double down = std::clamp(std::cbrt(room_below), 1 / greatest_factor, 1.0);
    factors_.insert(factors_.end(), {down / up, down, down});
  } else {
    factors_.push_back(back / up);  // the answer is reported from steps that round little
  }
}

std::int64_t StepTrial::most_rounds() const {
  return rounds_for_a_factor * static_cast<std::int64_t>(factors_.size());
}

bool StepTrial::confirms() {
  return std::all_of(factors_.begin(), factors_.end(), [&](double factor) {
    iteration_.store().anchor_at(suspicion_ == Verdict::dual_vanishes ? Blend{1, 1, 0}
                                                                      : Blend{0, 0, factor});
    iteration_.steps().scale(factor);
    iteration_.refactor();
    iteration_.run({rounds_for_a_factor});
    const Look& look = supervisor_.look();
    return !look.signals.failure && rule_.stays_quiet(look, suspicion_);
  });
}

}  // namespace netprox
