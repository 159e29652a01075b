// huber: sum of x^2 up to |x| = delta, and of 2 delta |x| - delta^2 beyond.
#pragma once

#include <netprox/plugin/numerics/basics.hpp>

namespace netprox::plugin {

struct Huber {
  static constexpr auto name = "huber";
  static constexpr auto help = "sum of x^2 up to |x| = delta, and of 2 delta |x| - delta^2 beyond";
  static constexpr auto traits = NETPROX_NONNEGATIVE | NETPROX_GROWS_FROM_ZERO;
  static constexpr Parameter parameters[] = {{"delta", 1.0}};
  double delta;

  void check() const { require(delta >= 0, "delta must be at least 0", delta); }

  double value(double x) const {
    return std::abs(x) <= delta ? x * x : delta * (2 * std::abs(x) - delta);
  }

  /// The quadratic's prox, but never further from v than the slope 2 delta can pull.
  double prox(double v, double step) const {
    const double reach = 2 * step * delta;
    return clip(v * (1 / (1 + 2 * step)), v - reach, v + reach);
  }
};

}  // namespace netprox::plugin
