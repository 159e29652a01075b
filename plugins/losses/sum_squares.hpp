// sum_squares: sum x^2.
#pragma once

#include <netprox/plugin/numerics/basics.hpp>

namespace netprox::plugin {

struct SumSquares {
  static constexpr auto name = "sum_squares";
  static constexpr auto help = "sum x^2";
  static constexpr auto traits =
      NETPROX_ROTATION_INVARIANT | NETPROX_NONNEGATIVE | NETPROX_GROWS_FROM_ZERO;

  static double value(double x) { return x * x; }
  static double prox(double v, double step) { return v * (1 / (1 + 2 * step)); }

  static void quadratic(Layout layout, Emit emit) {
    for (std::size_t j = 0; j < layout.size; ++j) {
      emit(j, j, 1);
    }
  }
};

}  // namespace netprox::plugin
