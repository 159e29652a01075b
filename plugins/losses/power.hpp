// power: sum |x|^p, for p >= 1.
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/power_root.hpp>

namespace netprox::plugin {

struct Power {
  static constexpr auto name = "power";
  static constexpr auto help = "sum |x|^p, for p >= 1";
  static constexpr auto traits = NETPROX_NONNEGATIVE | NETPROX_GROWS_FROM_ZERO;
  static constexpr Parameter parameters[] = {{"p"}};
  double p;

  void check() const {
    require(p >= 1, "p must be at least 1 for the function to be convex", p);
    require(p < infinity, "p must be finite", p);
  }

  double value(double x) const { return std::pow(std::abs(x), p); }

  double prox(double v, double step) const {
    if (p == 1) {
      return shrink(v, step);
    }
    if (p == 2) {
      return v * (1 / (1 + 2 * step));
    }
    return std::copysign(power_root(std::abs(v), step * p, p - 1), v);
  }
};

}  // namespace netprox::plugin
