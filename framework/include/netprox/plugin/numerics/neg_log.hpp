#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace netprox::plugin {

/// The positive root of x^2 - v x = step, in the form that neither cancels nor overflows.
inline double prox_of_neg_log(double v, double step) {
  const double half = std::abs(v) / 2;
  const double larger = half + (half > 1e150 ? half : std::sqrt(half * half + step));
  return v >= 0 ? larger : std::max(step / larger, std::numeric_limits<double>::min());
}

}  // namespace netprox::plugin
