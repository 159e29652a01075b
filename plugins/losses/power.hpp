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

  static void prox_batch(const netprox_batch& batch, const double* points, const double* steps,
                         bool per_entry, double* out) {
    prox_in_strips(batch, points, steps, per_entry, out,
                   [](const Strip& v, const Strip& step, const Strip& power) {
                     const Strip root =
                         power_root(abs(v), step * power, where_less(1, power, power - 1, 1));
                     const Strip size = where_less(1, power, root, at_least(abs(v) - step, 0));
                     return where_less(v, 0, 0 - size, size);
                   });
  }
};

}  // namespace netprox::plugin
