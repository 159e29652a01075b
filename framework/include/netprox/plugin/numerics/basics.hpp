#pragma once

#include <algorithm>
#include <cmath>
#include <netprox/plugin.hpp>
#include <vector>

namespace netprox::plugin {

/// How far outside a set, relative to the numbers involved, rounding may leave a point.
inline constexpr double slack = 1e-11;

inline double indicator(bool is_inside) { return is_inside ? 0 : infinity; }

/// Like std::clamp, but by value, which compiles to two vector instructions. NaN stays NaN.
inline double clip(double x, double lower, double upper) {
  const double raised = x < lower ? lower : x;
  return raised > upper ? upper : raised;
}

/// sign(v) max(|v| - threshold, 0)
inline double shrink(double v, double threshold) { return v - clip(v, -threshold, threshold); }

inline double sum_of_squares(std::span<const double> x) {
  return sum_of(x.size(), [x](std::size_t j) { return x[j] * x[j]; });
}

inline double sum_of_magnitudes(std::span<const double> x) {
  return sum_of(x.size(), [x](std::size_t j) { return std::abs(x[j]); });
}

inline double largest_magnitude(std::span<const double> x) {
  double largest = 0;
  for (const double entry : x) {
    largest = std::max(largest, std::abs(entry));
  }
  return largest;
}

/// The Euclidean norm, also where the squares overflow or underflow.
inline double norm(std::span<const double> x) {
  const double squares = sum_of_squares(x);
  if (std::isnan(squares) || (squares > 1e-280 && squares < infinity)) {
    return std::sqrt(squares);
  }
  const double unit = largest_magnitude(x);
  if (unit == 0 || unit == infinity) {
    return unit;
  }
  return unit *
         std::sqrt(sum_of(x.size(), [&](std::size_t j) { return x[j] / unit * (x[j] / unit); }));
}

/// Room for `size` items, the calling thread's own until it asks again. It only ever grows.
template <class Item>
std::span<Item> scratch(std::size_t size) {
  thread_local std::vector<Item> room;
  if (room.size() < size) {
    room.resize(size);
  }
  return {room.data(), size};
}

}  // namespace netprox::plugin
