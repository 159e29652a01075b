#pragma once

#include <netprox/plugin/numerics/basics.hpp>

namespace netprox::plugin {

/// The x > 0 with x - c x^-q = v. With x = max(v, 0) + e^y it reads a y + b log(|v| + e^y) = log c,
/// which is convex in y. So Newton's method descends to the root from where one term alone makes it
/// up.
[[gnu::noinline]] inline double inverse_power_root(double v, double c, double q) {
  const double a = v < 0 ? q : 1;
  const double b = v < 0 ? 1 : q;
  const double log_c = std::log(c);
  double y = std::min(log_c / (1 + q), (log_c - b * std::log(std::abs(v))) / a);
  double power = std::exp(y);
  for (int iteration = 0; iteration < 60 && power > 0; ++iteration) {
    const double sum = std::abs(v) + power;
    const double move = (a * y + b * std::log(sum) - log_c) / (a + b * power / sum);
    y -= move;
    power = std::exp(y);
    if (!(std::abs(move) > 1e-8)) {
      break;
    }
  }
  return std::max(v, 0.0) + power;
}

}  // namespace netprox::plugin
