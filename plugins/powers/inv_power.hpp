// inv_power: sum 1 / x^p, for x > 0 and p > 0.
#pragma once

#include "inverse_power_root.hpp"

namespace netprox::plugin {

struct InvPower {
  static constexpr auto name = "inv_power";
  static constexpr auto help = "sum 1 / x^p, for x > 0 and p > 0";
  static constexpr auto traits = NETPROX_NONNEGATIVE | NETPROX_DECREASING;
  static constexpr Parameter parameters[] = {{"p", 1.0}};
  double p;

  void check() const { require(p > 0 && p < infinity, "p must be finite and above 0", p); }
  double value(double x) const { return x > 0 ? std::pow(x, -p) : infinity; }
  double prox(double v, double step) const { return inverse_power_root(v, step * p, 1 + p); }
};

}  // namespace netprox::plugin
