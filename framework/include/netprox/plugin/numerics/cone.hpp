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

/// The same for `count` points (v, s) in a row, with no branch, so that short ones vectorise. Those
/// whose squares leave the range of doubles are done again.
inline void project_on_cones(std::size_t count, std::size_t size, const double* points,
                             double* out) {
  double* squares = scratch<double>(count).data();
  const auto project = [count](std::size_t n, const double* __restrict v, double* __restrict x,
                               double* __restrict sums) {
    for (std::size_t k = 0; k < count; ++k, v += n + 1, x += n + 1) {
      const double width =
          std::sqrt(sums[k] = sum_of(n, [v](std::size_t j) { return v[j] * v[j]; }));
      const double height = std::max(v[n] / 2 + width / 2, 0.0);
      const double scale = std::min(height / width, 1.0);
      for (std::size_t j = 0; j < n; ++j) {
        x[j] = scale * v[j];
      }
      x[n] = std::max(height, v[n]);
    }
  };
  vectorised_for_size<1, 2, 3>(size, [=](std::size_t n) { project(n, points, out, squares); });
  for (std::size_t k = 0; k < count; ++k, points += size + 1, out += size + 1) {
    if (!(squares[k] > 1e-280 && squares[k] < infinity)) {
      out[size] = project_on_cone({points, size}, points[size], Output(out, size));
    }
  }
}

}  // namespace netprox::plugin
