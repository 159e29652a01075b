// pos_power: sum x^p, for x >= 0 and p > 1.
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/power_root.hpp>

namespace netprox::plugin {

struct PosPower {
  static constexpr auto name = "pos_power";
  static constexpr auto help = "sum x^p, for x >= 0 and p > 1";
  static constexpr auto traits = NETPROX_NONNEGATIVE | NETPROX_GROWS_FROM_ZERO;
  static constexpr Parameter parameters[] = {{"p"}};
  double p;

  void check() const { require(p > 1 && p < infinity, "p must be finite and above 1", p); }
  double value(double x) const { return x >= 0 ? std::pow(x, p) : infinity; }
  double prox(double v, double step) const { return v <= 0 ? 0 : power_root(v, step * p, p - 1); }
};

}  // namespace netprox::plugin
