#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>

#include "framework/verify/test_case.hpp"

namespace netprox::verification {

/// The relative error that a test puts down to rounding.
constexpr double tolerance = 1e-8;

inline double dot(const Numbers& a, const Numbers& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

inline double length(const Numbers& x) { return std::sqrt(dot(x, x)); }

inline double power_of_ten_below(double x) { return std::pow(10.0, std::floor(std::log10(x))); }

/// x + factor * direction
inline Numbers moved(Numbers x, double factor, const Numbers& direction) {
  for (std::size_t j = 0; j < x.size(); ++j) {
    x[j] += factor * direction[j];
  }
  return x;
}

inline Numbers minus(const Numbers& a, const Numbers& b) { return moved(a, -1, b); }

/// Equal to rounding, in a computation on numbers as large as `scale`.
inline bool is_near(double a, double b, double scale) {
  return a == b || (std::isfinite(a - b) &&
                    std::abs(a - b) <= tolerance * (scale + std::abs(a) + std::abs(b)));
}

inline bool is_near(const Numbers& a, const Numbers& b, double scale) {
  return std::ranges::equal(a, b, [=](double x, double y) { return is_near(x, y, scale); });
}

}  // namespace netprox::verification
