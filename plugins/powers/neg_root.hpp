// neg_root: -sum x^p, for x >= 0 and 0 < p < 1.
#pragma once

#include "inverse_power_root.hpp"

namespace netprox::plugin {

struct NegRoot {
  static constexpr auto name = "neg_root";
  static constexpr auto help = "-sum x^p, for x >= 0 and 0 < p < 1";
  static constexpr auto traits = NETPROX_NONPOSITIVE | NETPROX_DECREASING;
  static constexpr Parameter parameters[] = {{"p", 0.5}};
  double p;

  void check() const { require(p > 0 && p < 1, "p must be between 0 and 1", p); }
  double value(double x) const { return x >= 0 ? 0 - std::pow(x, p) : infinity; }
  double prox(double v, double step) const { return inverse_power_root(v, step * p, 1 - p); }
};

}  // namespace netprox::plugin
