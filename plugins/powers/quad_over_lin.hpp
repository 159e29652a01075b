// quad_over_lin: sum x^2 / t, for a last part t > 0.
#pragma once

#include <netprox/plugin/numerics/basics.hpp>

namespace netprox::plugin {

struct QuadOverLin {
  static constexpr auto name = "quad_over_lin";
  static constexpr auto help = "sum x^2 / t, for a last part t > 0";
  static constexpr auto traits =
      NETPROX_NONNEGATIVE | NETPROX_GROWS_FROM_ZERO | NETPROX_LAST_DECREASING;

  static void check(Layout layout) {
    if (layout.parts.size() < 2 || layout.parts.back() != 1) {
      throw std::invalid_argument("write quad_over_lin(x, t), with one number for t");
    }
  }

  static double value(Input x) {
    const double length = norm(x.first(x.size() - 1));
    return x.back() > 0 ? length * (length / x.back()) : indicator(x.back() == 0 && length == 0);
  }

  /// x_j = v_j t / (t + 2 step_j), where t = s + step_t sum (v_j / (t + 2 step_j))^2. The right
  /// side is convex and falling in t, so Newton's method climbs to the root, if there is one above
  /// 0.
  static void prox(Input v, Steps steps, Output out) {
    const std::size_t size = v.size() - 1;
    double t = std::max(v[size], 0.0);
    for (int iteration = 0; iteration < 4000; ++iteration) {
      double pull = 0;
      double slope = 0;
      for (std::size_t j = 0; j < size; ++j) {
        const double inverse = 1 / (t + 2 * steps[j]);
        const double term = steps[size] * (v[j] * inverse) * (v[j] * inverse);
        pull += term;
        slope += 2 * term * inverse;
      }
      // Where the right side overflows, the root is far above t.
      const double move = std::isfinite(pull + slope)
                              ? std::max((v[size] + pull - t) / (1 + slope), 0.0)
                              : t + std::numeric_limits<double>::min();
      t += move;
      if (!(move > 1e-9 * t)) {
        break;
      }
    }
    for (std::size_t j = 0; j < size; ++j) {
      out[j] = v[j] * (t / (t + 2 * steps[j]));
    }
    out[size] = t;
  }
};

}  // namespace netprox::plugin
