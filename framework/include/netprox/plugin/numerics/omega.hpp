#pragma once

#include <cmath>

namespace netprox::plugin {

/// Wright's omega: the w with w + log w = z, by the fourth-order iteration of Fritsch, Shafer and
/// Crowley.
inline double omega(double z) {
  if (z < -37) {
    return std::exp(z);
  }
  if (z > 1e20) {
    return z;
  }
  double w = z < 1 ? std::log1p(std::exp(z)) : z - std::log(z);
  for (int iteration = 0; iteration < 4; ++iteration) {
    const double r = z - w - std::log(w);
    const double q = 2 * (1 + w) * (1 + w + r * (2.0 / 3));
    const double change = r / (1 + w) * (q - r) / (q - 2 * r);
    w += w * change;
    if (std::abs(change) < 1e-4) {
      break;
    }
  }
  return w;
}

/// The x with x + step e^x = v. There step e^x = omega(v + log step), which gives x in two ways;
/// each is taken where it does not cancel.
inline double prox_of_exp(double v, double step) {
  const double log_step = std::log(step);
  const double w = omega(v + log_step);
  return w < 1 ? v - w : std::log(w) - log_step;
}

}  // namespace netprox::plugin
