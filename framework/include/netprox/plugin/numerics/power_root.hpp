#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace netprox::plugin {

/// Solves x + c x^q = a. That is convex in log x, so Newton's method there descends to the root
/// from the smaller of the two x at which one term alone makes up a.
[[gnu::noinline]] inline double power_root(double a, double c, double q) {
  double x = std::min(a, std::exp((std::log(a) - std::log(c)) / q));
  for (int iteration = 0; iteration < 60 && x > std::numeric_limits<double>::min(); ++iteration) {
    const double half = std::pow(x, q / 2);  // x^q alone may overflow
    const double pull = c * half * half;
    const double move = (x - a + pull) / (x + q * pull);
    if (!std::isfinite(move)) {
      break;
    }
    x *= std::exp(-move);
    if (std::abs(move) * std::max(q, 1.0) < 1e-8) {
      break;
    }
  }
  return x;
}

}  // namespace netprox::plugin
