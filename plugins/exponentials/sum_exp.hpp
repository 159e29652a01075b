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
  static double prox(double v, double step) { return prox_of_exp(v, step); }
};

}  // namespace netprox::plugin
