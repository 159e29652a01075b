// pos: sum max(x, 0).
#pragma once

#include <netprox/plugin/numerics/basics.hpp>

namespace netprox::plugin {

struct Pos {
  static constexpr auto name = "pos";
  static constexpr auto help = "sum max(x, 0)";
  static constexpr auto traits = NETPROX_NONNEGATIVE | NETPROX_INCREASING;
  static constexpr double slopes[] = {0, 1};

  static double value(double x) { return std::max(x, 0.0); }
  static double prox(double v, double step) { return v - clip(v, 0, step); }
};

}  // namespace netprox::plugin
