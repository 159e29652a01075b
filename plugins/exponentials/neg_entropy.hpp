// neg_entropy: sum x log(x), for x >= 0.
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/omega.hpp>

namespace netprox::plugin {

struct NegEntropy {
  static constexpr auto name = "neg_entropy";
  static constexpr auto help = "sum x log(x), for x >= 0";

  static double value(double x) { return x > 0 ? x * std::log(x) : indicator(x == 0); }

  /// Solves x + step (1 + log x) = v.
  static void prox_batch(const netprox_batch& batch, const double* points, const double* steps,
                         bool per_entry, double* out) {
    prox_in_strips(batch, points, steps, per_entry, out, [](const Strip& v, const Strip& step) {
      const Strip ratio = v / step;
      return where_less(1e20, ratio, v, step * omega(ratio - 1 - log(step)));
    });
  }
};

}  // namespace netprox::plugin
