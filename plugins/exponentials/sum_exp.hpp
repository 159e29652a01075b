// sum_exp: sum exp(x).
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/omega.hpp>

namespace netprox::plugin {

struct SumExp {
  static constexpr auto name = "sum_exp";
  static constexpr auto help = "sum exp(x)";
  static constexpr auto traits = NETPROX_NONNEGATIVE | NETPROX_INCREASING;

  static double value(double x) { return std::exp(x); }

  /// Solves x + step e^x = v.
  static void prox_batch(const netprox_batch& batch, const double* points, const double* steps,
                         bool per_entry, double* out) {
    prox_in_strips(batch, points, steps, per_entry, out, [](const Strip& v, const Strip& step) {
      const Strip shift = log(step);
      return root_from_omega(v, shift, omega(v + shift));
    });
  }
};

}  // namespace netprox::plugin
