// logistic: sum log(1 + exp(x)).
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/omega.hpp>

namespace netprox::plugin {

struct Logistic {
  static constexpr auto name = "logistic";
  static constexpr auto help = "sum log(1 + exp(x))";
  static constexpr auto traits = NETPROX_NONNEGATIVE | NETPROX_INCREASING;

  static double value(double x) { return std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x))); }

  /// Solves x + step / (1 + e^-x) = v. As f(x) = x + f(-x), a positive root mirrors a negative one.
  static void prox_batch(const netprox_batch& batch, const double* points, const double* steps,
                         bool per_entry, double* out) {
    prox_in_strips(batch, points, steps, per_entry, out, [](const Strip& v, const Strip& step) {
      const Strip half = step * 0.5;
      const Strip x = negative_root(where_less(half, v, step - v, v), step);
      return where_less(half, v, 0 - x, x);
    });
  }

 private:
  /// Left of 0, 0.7 e^x is within a factor sqrt(2) of the sigmoid, so it gives a start within 0.5.
  /// Halley's method then leaves at most a quarter of the error's cube, and three steps are enough.
  static Strip negative_root(const Strip& v, const Strip& step) {
    const Strip shift = log(step * 0.7);
    Strip x = at_most(root_from_omega(v, shift, rough_omega(v + shift)), 0);
#pragma GCC unroll 1
    for (int iteration = 0; iteration < 3; ++iteration) {
      const Strip power = exp(x);
      const Strip rest = 1 / (1 + power);
      const Strip pull = step * (power * rest);
      const Strip inverse_slope = 1 / (1 + pull * rest);
      const Strip newton = (x - v + pull) * inverse_slope;
      x = x - newton / (1 - newton * (pull * rest * inverse_slope) * (rest - 0.5));
    }
    return x;
  }
};

}  // namespace netprox::plugin
