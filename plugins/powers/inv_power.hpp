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

  static void prox_batch(const netprox_batch& batch, const double* points, const double* steps,
                         bool per_entry, double* out) {
    prox_in_strips(batch, points, steps, per_entry, out,
                   [](const Strip& v, const Strip& step, const Strip& power) {
                     return inverse_power_root(v, step * power, 1 + power);
                   });
  }
};

}  // namespace netprox::plugin
