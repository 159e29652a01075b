// Whether the prox is the prox of the value.
#include <fmt/format.h>

#include "framework/verify/arithmetic.hpp"
#include "framework/verify/contest.hpp"
#include "framework/verify/properties.hpp"

namespace netprox::verification {
void try_extremes(const Trial& trial) {
  const TestCase& test_case = trial.test_case;
  const bool per_entry = test_case.function->takes_step_per_entry() && trial.rng.below(2) == 0;
  const Numbers steps = trial.rng.steps(per_entry ? test_case.size() : 1, 6 * trial.reach);
  const Numbers v = trial.rng.point(test_case.size(), trial.rng.magnitude(3 * trial.reach));
  for (const Numbers& point : {v, Numbers(v.size(), 0), Numbers(v.size(), v.front())}) {
    test_case.value(point);
    test_case.value(test_case.prox(point, steps));
  }
}

void try_minimum(const Trial& trial) {
  const Numbers step = trial.step();
  const Contest contest(trial.test_case, trial.point(), step);
  contest.require_finite_value();
  contest.challenge_all(trial.rng);
}

void try_minimum_with_step_per_entry(const Trial& trial) {
  const Numbers steps = trial.steps(trial.test_case.size());
  const Contest contest(trial.test_case, trial.point(), steps,
                        trial.is_far() ? Contest::Doubt::wide : Contest::Doubt::rounding);
  contest.require_finite_value();
  contest.challenge_all(trial.rng);
}

void try_firmness(const Trial& trial) {
  const Numbers step = trial.step();
  const Numbers v = trial.point();
  const Numbers w = moved(v, trial.rng.below(2) == 0 ? 1 : 0.01, trial.point());
  const Numbers x = trial.test_case.prox(v, step);
  const Numbers y = trial.test_case.prox(w, step);
  const double squared = dot(minus(x, y), minus(x, y));
  const double inner = dot(minus(x, y), minus(v, w));
  const double error = tolerance * (length(v) + length(w) + length(x) + length(y));
  if (squared - inner > error * (error + length(minus(v, w)))) {
    throw Fault(
        fmt::format("at step = {}, v = {} goes to x = {}, and w = {} to y = {}\n"
                    "|x - y|^2 = {:.10g} exceeds <x - y, v - w> = {:.10g}, so this is the "
                    "prox of no convex function",
                    show(step), show(v), show(x), show(w), show(y), squared, inner));
  }
}

}  // namespace netprox::verification
