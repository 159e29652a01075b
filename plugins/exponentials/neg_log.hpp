// neg_log: -sum log(x), for x > 0.
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/neg_log.hpp>

namespace netprox::plugin {

struct NegLog {
  static constexpr auto name = "neg_log";
  static constexpr auto help = "-sum log(x), for x > 0";
  static constexpr auto traits = NETPROX_DECREASING;

  static double value(double x) { return x > 0 ? -std::log(x) : infinity; }
  static double prox(double v, double step) { return prox_of_neg_log(v, step); }
};

}  // namespace netprox::plugin
