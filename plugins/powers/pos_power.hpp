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

  static void prox_batch(const netprox_batch& batch, const double* points, const double* steps,
                         bool per_entry, double* out) {
    prox_in_strips(batch, points, steps, per_entry, out,
                   [](const Strip& v, const Strip& step, const Strip& power) {
                     return power_root(at_least(v, 0), step * power, power - 1);
                   });
  }
};

}  // namespace netprox::plugin
