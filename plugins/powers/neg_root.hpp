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

  static void prox_batch(const netprox_batch& batch, const double* points, const double* steps,
                         bool per_entry, double* out) {
    prox_in_strips(batch, points, steps, per_entry, out,
                   [](const Strip& v, const Strip& step, const Strip& power) {
                     return inverse_power_root(v, step * power, 1 - power);
                   });
  }
};

}  // namespace netprox::plugin
