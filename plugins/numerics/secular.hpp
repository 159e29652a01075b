#pragma once

#include "plugins/numerics/basics.hpp"

namespace netprox::plugin {

/// A lower bound on the root below, by Jensen's inequality: |a| less the mean of d weighted by a^2.
inline double secular_bound(std::span<const double> a, const double* d) {
  const double squares = sum_of_squares(a);
  if (!(squares > 1e-200 && squares < 1e200)) {
    return 0;
  }
  const double moment = sum_of(a.size(), [&](std::size_t j) { return a[j] * a[j] * d[j]; });
  return std::max(0.0, std::sqrt(squares) - moment / squares);
}

/// The least s >= 0 with |u| <= 1, where u_j = a_j / (s + d_j) and d > 0. `work` is as long as a.
///
/// 1 / |u| is concave and increasing in s, so Newton's method on it climbs to the root from any
/// lower bound and never passes it. Starting where every |u_j| <= 1 rules out overflow.
inline double secular_root(std::span<const double> a, const double* d, double* __restrict work) {
  const std::size_t size = a.size();
  double s = secular_bound(a, d);
  double least_d = infinity;
  for (std::size_t j = 0; j < size; ++j) {
    s = std::max(s, std::abs(a[j]) - d[j]);
    least_d = std::min(least_d, d[j]);
  }
  for (int iteration = 0; iteration < 200; ++iteration) {
    for (std::size_t j = 0; j < size; ++j) {
      work[j] = 1 / (s + d[j]);
    }
    const auto square = [&](std::size_t j) { return a[j] * work[j] * (a[j] * work[j]); };
    const double squares = sum_of(size, square);
    if (!(squares > 1 + 1e-15)) {
      break;
    }
    const double slope = sum_of(size, [&](std::size_t j) { return square(j) * work[j]; });
    const double move = (std::sqrt(squares) - 1) * squares / slope;
    s += move;
    // The next move would be below 1e-16 of every s + d_j.
    if (move <= 1e-8 * (s + least_d)) {
      break;
    }
  }
  return s;
}

}  // namespace netprox::plugin
