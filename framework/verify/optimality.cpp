// Whether the prox is the prox of the value.
#include <fmt/core.h>

#include "framework/verify/arithmetic.hpp"
#include "framework/verify/contest.hpp"
#include "framework/verify/properties.hpp"

namespace netprox::verification {
void try_extremes(const Trial& trial) {
  const Subject& subject = trial.subject;
  const bool per_entry = subject.function->takes_step_per_entry() && trial.dice.below(2) == 0;
  const Numbers steps = trial.dice.steps(per_entry ? subject.size() : 1, 6 * trial.reach);
  const Numbers v = trial.dice.point(subject.size(), trial.dice.magnitude(3 * trial.reach));
  for (const Numbers& point : {v, Numbers(v.size(), 0), Numbers(v.size(), v.front())}) {
    subject.value(point);
    subject.value(subject.prox(point, steps));
  }
}

void try_minimum(const Trial& trial) {
  const Numbers step = trial.step();
  const Contest contest(trial.subject, trial.point(), step);
  contest.require_finite_value();
  contest.challenge_all(trial.dice);
}

void try_minimum_with_step_per_entry(const Trial& trial) {
  const Numbers steps = trial.steps(trial.subject.size());
  const Contest contest(trial.subject, trial.point(), steps,
                        trial.is_far() ? Contest::Doubt::wide : Contest::Doubt::rounding);
  contest.require_finite_value();
  contest.challenge_all(trial.dice);
}

void try_firmness(const Trial& trial) {
  const Numbers step = trial.step();
  const Numbers v = trial.point();
  const Numbers w = moved(v, trial.dice.below(2) == 0 ? 1 : 0.01, trial.point());
  const Numbers x = trial.subject.prox(v, step);
  const Numbers y = trial.subject.prox(w, step);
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
