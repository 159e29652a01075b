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
  static double prox(double v, double step) {
    const double ratio = v / step;
    return ratio > 1e20 ? v : step * omega(ratio - 1 - std::log(step));
  }
};

}  // namespace netprox::plugin
