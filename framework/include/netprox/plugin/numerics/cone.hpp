#pragma once

#include <netprox/plugin/numerics/basics.hpp>

namespace netprox::plugin {

/// The nearest (x, t) to (v, s) with |x| <= t. Returns t.
inline double project_on_cone(std::span<const double> v, double s, Output out) {
  const double width = norm(v);
  if (width <= s) {
    std::ranges::copy(v, out.begin());
    return s;
  }
  if (width <= -s) {
    std::ranges::fill(out, 0.0);
    return 0;
  }
  const double height = s / 2 + width / 2;
  const double scale = height / width;
  std::ranges::transform(v, out.begin(), [=](double x) { return scale * x; });
  return height;
}

}  // namespace netprox::plugin
