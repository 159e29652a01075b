// Whether the prox is the prox of the value.
#include <fmt/core.h>

#include "framework/verify/arithmetic.hpp"
#include "framework/verify/properties.hpp"

namespace netprox::verification {
namespace {

/// x = prox(v, steps), which no rival may beat at value + distance.
class Contest {
 public:
  Contest(const Subject& subject, Numbers v, Numbers steps)
      : subject_(subject),
        v_(std::move(v)),
        steps_(std::move(steps)),
        x_(subject.prox(v_, steps_)),
        value_(subject.value(x_)) {
    if (!std::isfinite(value_)) {
      throw Fault(claim() +
                  ", but the value there is inf\n"
                  "hint: if that misses the domain only by rounding, value must allow for it");
    }
  }

  const Numbers& x() const { return x_; }

  void challenge(const Numbers& rival) const {
    const double value = subject_.value(rival);
    double gain = value_ - value;
    double scale = std::abs(value_) + std::abs(value);
    for (std::size_t j = 0; j < x_.size(); ++j) {
      const double slope = (x_[j] + rival[j] - 2 * v_[j]) / (2 * step(j));
      gain += (x_[j] - rival[j]) * slope;
      scale += std::abs(slope) * (1 + std::abs(x_[j]) + std::abs(rival[j]));
    }
    if (gain > tolerance * scale + 1e-12 * (1 + length(v_))) {
      throw Fault(fmt::format("{}, where value + distance = {}\nbut at x = {}, it is only {}{}",
                              claim(), total(x_), show(rival), total(rival), hint()));
    }
  }

 private:
  double step(std::size_t entry) const { return steps_[steps_.size() == 1 ? 0 : entry]; }

  std::string claim() const {
    return fmt::format("prox(v = {}, step = {}) = {}", show(v_), show(steps_), show(x_));
  }

  std::string total(const Numbers& x) const {
    double distance = 0;
    for (std::size_t j = 0; j < x.size(); ++j) {
      distance += (x[j] - v_[j]) * (x[j] - v_[j]) / (2 * step(j));
    }
    const double value = subject_.value(x);
    return fmt::format("{:.10g} + {:.10g} = {:.10g}", value, distance, value + distance);
  }

  std::string hint() const {
    const bool ignores_step = !subject_.function->is_set() && steps_.size() == 1 &&
                              subject_.prox(v_, {1e-9}) == x_ && subject_.prox(v_, {1e9}) == x_;
    return ignores_step ? "\nhint: the prox seems to ignore its step" : "";
  }

  const Subject& subject_;
  Numbers v_;
  Numbers steps_;
  Numbers x_;
  double value_;
};

/// Rivals are near x along the axes and in random directions; since a domain may be thin, they are
/// also other outputs of the prox, and points on the way to those.
void try_to_beat(const Trial& trial, const Numbers& steps) {
  const Subject& subject = trial.subject;
  const Numbers v = trial.point();
  const Contest contest(subject, v, steps);
  const Numbers& x = contest.x();
  const auto approach = [&](const Numbers& target) {
    for (const double part : {1.0, 0.1, 0.01, 0.001}) {
      contest.challenge(moved(x, part, minus(target, x)));
    }
  };
  approach(v);
  approach(Numbers(v.size(), 0));
  for (const double factor : {0.5, 2.0}) {
    approach(subject.prox(v, {steps.front() * factor}));
  }
  const double size = std::pow(10.0, std::floor(std::log10(length(v) + 0.01)));
  for (const double distance : {size, -size, size / 100, -size / 100}) {
    Numbers axis(v.size(), 0);
    axis[trial.dice.below(v.size())] = 1;
    for (const Numbers& direction : {axis, trial.dice.point(v.size(), 1)}) {
      approach(moved(x, distance, direction));
      approach(subject.prox(moved(v, distance, direction), steps));
    }
  }
}

}  // namespace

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

void try_minimum(const Trial& trial) { try_to_beat(trial, trial.step()); }

void try_minimum_with_step_per_entry(const Trial& trial) {
  try_to_beat(trial, trial.dice.steps(trial.subject.size(), trial.reach));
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
