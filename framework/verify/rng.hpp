#pragma once

#include <cmath>
#include <cstdint>
#include <random>

#include "framework/verify/test_case.hpp"

namespace netprox::verification {

/// Seeded draws of numbers with few digits, which make a counter-example easy to check by hand.
class Rng {
 public:
  explicit Rng(std::uint64_t seed) : engine_(seed) {}

  std::size_t below(std::size_t limit) { return engine_() % limit; }

  /// A power of ten whose exponent is within +-`reach`.
  double magnitude(std::size_t reach) {
    return std::pow(10.0, static_cast<double>(below(2 * reach + 1)) - static_cast<double>(reach));
  }

  /// Tenths from -4 to 4, times `scale`.
  Numbers point(std::size_t size, double scale) {
    Numbers point(size);
    for (double& entry : point) {
      entry = (static_cast<double>(below(81)) - 40) / 10 * scale;
    }
    return point;
  }

  /// Quarters from 0.25 to 3, each times a magnitude of its own.
  Numbers steps(std::size_t size, std::size_t reach) {
    Numbers steps(size);
    for (double& step : steps) {
      step = static_cast<double>(1 + below(12)) / 4;
      step *= magnitude(reach);
    }
    return steps;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace netprox::verification
