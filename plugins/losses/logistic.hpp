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
  static double prox(double v, double step) {
    return v > step / 2 ? -negative_root(step - v, step) : negative_root(v, step);
  }

 private:
  /// Left of 0 the equation is convex, so Newton's method descends to the root from an upper bound.
  /// With e^x / 2 for the sigmoid, that bound is within log 2.
  [[gnu::noinline]] static double negative_root(double v, double step) {
    double x = std::min(step > 4 ? prox_of_exp(v, step / 2) : v, 0.0);
    for (int iteration = 0; iteration < 20; ++iteration) {
      const double power = std::exp(x);
      const double sigmoid = power / (1 + power);
      const double move = (x - v + step * sigmoid) / (1 + step * sigmoid * (1 - sigmoid));
      x -= move;
      if (!(std::abs(move) > 1e-8)) {
        break;
      }
    }
    return x;
  }
};

}  // namespace netprox::plugin
