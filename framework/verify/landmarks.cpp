// Whether the prox is right where a function in raw units changes its formula.
#include <array>
#include <functional>

#include "framework/verify/arithmetic.hpp"
#include "framework/verify/contest.hpp"
#include "framework/verify/properties.hpp"

namespace netprox::verification {
namespace {

/// A neighbourhood in which to test.
struct Landmark {
  Numbers centre;
  double width = 0;
};

/// Along an axis, the diagonal or at random; its largest entry is 1 or -1.
Numbers random_ray(const Trial& trial) {
  const std::size_t size = trial.test_case.size();
  const std::size_t kind = trial.rng.below(3);
  const double sign = trial.rng.below(2) == 0 ? 1 : -1;
  Numbers ray = kind == 0 ? trial.rng.point(size, 0.25) : Numbers(size, kind == 1 ? sign : 0);
  ray[trial.rng.below(size)] = sign;
  return ray;
}

/// A step with which the prox moves the landmark by about its width. A fault that lies between two
/// kinks, or within the step's reach of one, then covers a fair share of the neighbourhood.
double matching_step(const TestCase& test_case, const Landmark& landmark) {
  constexpr double least = 1e-9;
  constexpr double most = 1e12;
  double step = power_of_ten_below(landmark.width);
  for (int pass = 0; pass < 3 && !test_case.function->is_set(); ++pass) {
    const double move = length(minus(test_case.prox(landmark.centre, {step}), landmark.centre));
    if (move == 0) {
      break;
    }
    step = std::clamp(power_of_ten_below(step * landmark.width / move), least, most);
  }
  return step;
}

void try_near(const Trial& trial, const Landmark& landmark) {
  const TestCase& test_case = trial.test_case;
  Rng& rng = trial.rng;
  const double unit = power_of_ten_below(landmark.width);
  const Numbers near = moved(landmark.centre, unit, rng.point(test_case.size(), 1));
  const double step = rng.steps(1, 1).front() *
                      (rng.below(4) == 0 ? 1 : matching_step(test_case, {near, landmark.width}));
  // Half the time v is moved against the prox, so that it is x that lands there.
  const Numbers v =
      rng.below(2) == 0 ? near : moved(near, 1, minus(near, test_case.prox(near, {step})));
  const Contest contest(test_case, v, {step}, Contest::Doubt::wide);
  contest.require_finite_value();
  contest.challenge_all(rng, landmark.width);
}

/// Narrows [low, high] to where `curve` bends, or ends its domain. Where both halves bend, dice
/// choose, so that repeated searches find each of several kinks.
std::pair<double, double> narrowed(const std::function<double(double)>& curve, double low,
                                   double high, std::size_t halvings, Rng& rng) {
  const auto bend = [&](double a, double b) {
    const double left = curve(a);
    const double right = curve(b);
    if (std::isfinite(left) != std::isfinite(right)) {
      return HUGE_VAL;
    }
    const double gap = std::abs((left + right) / 2 - curve((a + b) / 2));
    return gap > tolerance * (std::abs(left) + std::abs(right)) ? gap : 0;
  };
  for (; halvings > 0; --halvings) {
    // The halves overlap, or a kink in the very middle would be in neither.
    const double reach = 0.55 * (high - low);
    const double lower = bend(low, low + reach);
    const double upper = bend(high - reach, high);
    if (lower == 0 && upper == 0) {
      break;
    }
    const bool is_open = lower > 0 && upper > 0 && rng.below(2) == 0;
    if (is_open ? rng.below(2) == 0 : lower >= upper) {
      high = low + reach;
    } else {
      low = high - reach;
    }
  }
  return {low, high};
}

}  // namespace

void try_minimum_in_decade(const Trial& trial) {
  constexpr std::size_t most_halvings = 18;  // to 2e-4 of the scale
  const TestCase& test_case = trial.test_case;
  const Numbers ray = random_ray(trial);
  const auto at = [&](double t) { return moved(Numbers(ray.size()), t, ray); };
  const bool follows_value = trial.rng.below(3) != 0;
  const auto curve = [&](double t) {
    return follows_value ? test_case.value(at(t))
                         : dot(ray, test_case.prox(at(t), {trial.scale / 10}));
  };
  const auto [low, high] = narrowed(curve, 0.9 * trial.scale, 11 * trial.scale,
                                    trial.rng.below(most_halvings + 1), trial.rng);
  const double unit = power_of_ten_below((high - low) / 2);
  try_near(trial, {at(std::round((low + high) / 2 / unit) * unit), (high - low) / 2});
}

void try_minimum_near_argument(const Trial& trial) {
  const std::vector<Numbers>& arguments = trial.test_case.arguments;
  const Numbers& argument = arguments[trial.rng.below(arguments.size())];
  const double number = argument.empty() ? 0 : argument[trial.rng.below(argument.size())];
  if (!std::isnormal(number)) {
    return;
  }
  // The number may bound an entry, the sum or the norm.
  const Numbers ray = random_ray(trial);
  const std::array<double, 3> measures{1, length(ray), static_cast<double>(ray.size())};
  const double t = number / measures[trial.rng.below(measures.size())];
  const double share = 0.5 * std::pow(0.1, static_cast<double>(trial.rng.below(4)));
  try_near(trial, {moved(Numbers(ray.size()), t, ray), std::abs(t) * share});
}

}  // namespace netprox::verification
