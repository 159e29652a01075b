#include "framework/verify/contest.hpp"

#include <fmt/format.h>

#include <cfenv>

#include "framework/verify/arithmetic.hpp"

namespace netprox::verification {
namespace {

/// A value may accept points this far outside its domain, relative to 1 + |x|. Authors choose up to
/// 1e-6.
constexpr double domain_slack = 4e-6;
/// An iterative prox may stop this far from the minimiser, relative to 1 + |x|.
constexpr double search_slack = 1e-9;
/// The error of a result that is worked out from larger numbers, relative to those.
constexpr double cancellation = 1e-13;

/// How far the value moves within `radius` of x: its slope and its rounding errors together.
double value_noise(const TestCase& test_case, const Numbers& x, double radius) {
  constexpr int samples = 16;
  const double value = test_case.value(x);
  Rng rng(1);
  double noise = 0;
  for (int k = 0; k < samples; ++k) {
    const double other = test_case.value(moved(x, radius / 4, rng.point(x.size(), 1)));
    noise = std::isfinite(other) ? std::max(noise, std::abs(other - value)) : noise;
  }
  return noise;
}

bool has_room_around(const TestCase& test_case, const Numbers& centre, double radius) {
  for (std::size_t j = 0; j < centre.size(); ++j) {
    for (const double way : {radius, -radius}) {
      Numbers point = centre;
      point[j] += way;
      if (!std::isfinite(test_case.value(point))) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace

Contest::Contest(const TestCase& test_case, Numbers v, Numbers steps, Doubt doubt)
    : test_case_(test_case),
      v_(std::move(v)),
      steps_(std::move(steps)),
      doubt_(doubt),
      x_(test_case.prox(v_, steps_)),
      value_(test_case.value(x_)) {}

void Contest::require_finite_value() const {
  if (std::isfinite(value_)) {
    return;
  }
  if (doubt_ == Doubt::rounding) {
    throw Fault(claim() +
                ", but the value there is inf\n"
                "hint: if that misses the domain only by rounding, value must allow for it");
  }
  if (is_well_outside_domain()) {
    throw Fault(claim() + ", but the value there is inf");
  }
}

/// A convex domain holds the whole way from an inner point to a point of its boundary. So x misses
/// it by more than rounding if a point a little along that way does too.
bool Contest::is_well_outside_domain() const {
  constexpr double room = 0.01;  // around the inner point, as a share of its way from the anchor
  constexpr double pull = 1e-3;  // of x towards it, as a share of their distance
  const Numbers anchor = test_case_.prox(Numbers(v_.size()), {1});
  const Numbers way = minus(x_, anchor);
  for (const double part : {0.5, 0.1, 0.01, 0.001}) {
    const Numbers inner = moved(anchor, part, way);
    const double radius = room * part * length(way);
    if (pull * radius > 100 * cancellation * (1 + length(v_) + length(x_)) &&
        has_room_around(test_case_, inner, radius)) {
      std::feclearexcept(FE_OVERFLOW);
      return !std::isfinite(test_case_.value(moved(x_, pull, minus(inner, x_)))) &&
             std::fetestexcept(FE_OVERFLOW) == 0;
    }
  }
  return false;
}

void Contest::challenge_all(Rng& rng, double width) const {
  if (!std::isfinite(value_)) {
    return;
  }
  const auto approach = [&](const Numbers& target) {
    for (const double part : {1.0, 0.1, 0.01, 0.001}) {
      challenge(moved(x_, part, minus(target, x_)));
    }
  };
  approach(v_);
  approach(Numbers(v_.size(), 0));
  for (const double factor : {0.5, 2.0}) {
    approach(test_case_.prox(v_, {steps_.front() * factor}));
  }
  const double size = power_of_ten_below(width > 0 ? width : length(v_) + 0.01);
  for (const double distance : {size, -size, size / 100, -size / 100}) {
    Numbers axis(v_.size(), 0);
    axis[rng.below(v_.size())] = 1;
    for (const Numbers& direction : {axis, rng.point(v_.size(), 1)}) {
      approach(moved(x_, distance, direction));
      approach(test_case_.prox(moved(v_, distance, direction), steps_));
    }
  }
}

void Contest::challenge(const Numbers& rival) const {
  const double value = test_case_.value(rival);
  double gain = value_ - value;
  double scale = std::abs(value_) + std::abs(value);
  for (std::size_t j = 0; j < x_.size(); ++j) {
    const double slope = (x_[j] + rival[j] - 2 * v_[j]) / (2 * step(j));
    gain += (x_[j] - rival[j]) * slope;
    scale += std::abs(slope) * (1 + std::abs(x_[j]) + std::abs(rival[j]));
  }
  if (gain > tolerance * scale + 1e-12 * (1 + length(v_)) &&
      !(doubt_ == Doubt::wide && is_excused(rival, gain))) {
    throw Fault(fmt::format("{}, where value + distance = {}\nbut at x = {}, it is only {}{}",
                            claim(), total(x_), show(rival), total(rival), hint()));
  }
}

/// Whether a right prox could lose by `gain`, since x is inexact or the value is.
bool Contest::is_excused(const Numbers& rival, double gain) const {
  const double size = 1 + length(x_);
  const double radius = search_slack * size + cancellation * length(v_);
  double pull = 0;  // the length of the distance's gradient
  for (std::size_t j = 0; j < x_.size(); ++j) {
    pull = std::hypot(pull, (v_[j] - x_[j]) / step(j));
  }
  const double noise =
      value_noise(test_case_, x_, radius) + value_noise(test_case_, rival, radius) + pull * radius;
  const Numbers way = minus(rival, x_);
  if (gain <= 10 * noise || length(way) <= radius) {
    return true;
  }
  // A rival in the band that the value tolerates outside its domain gains at most this.
  const double band = domain_slack * size;
  const Numbers outwards = minus(v_, x_);
  return gain <= pull * band &&
         !std::isfinite(test_case_.value(moved(rival, band / length(outwards), outwards)));
}

std::string Contest::claim() const {
  return fmt::format("prox(v = {}, step = {}) = {}", show(v_), show(steps_), show(x_));
}

std::string Contest::total(const Numbers& x) const {
  double distance = 0;
  for (std::size_t j = 0; j < x.size(); ++j) {
    distance += (x[j] - v_[j]) * (x[j] - v_[j]) / (2 * step(j));
  }
  const double value = test_case_.value(x);
  return fmt::format("{:.10g} + {:.10g} = {:.10g}", value, distance, value + distance);
}

std::string Contest::hint() const {
  const bool ignores_step = !test_case_.function->is_set() && steps_.size() == 1 &&
                            test_case_.prox(v_, {1e-9}) == x_ && test_case_.prox(v_, {1e9}) == x_;
  return ignores_step ? "\nhint: the prox seems to ignore its step" : "";
}

}  // namespace netprox::verification
