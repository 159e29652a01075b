// max_entry: max x.
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/threshold.hpp>

namespace netprox::plugin {

struct MaxEntry {
  static constexpr auto name = "max_entry";
  static constexpr auto help = "max x";
  static constexpr auto traits = NETPROX_INCREASING;
  static constexpr double slopes[] = {1, 1};

  static double value(Input x) { return *std::ranges::max_element(x); }

  static void prox(Input v, Steps steps, Output out) {
    const double level = cut_level(v, steps);
    std::ranges::transform(v, out.begin(), [=](double x) { return std::min(x, level); });
  }
};

}  // namespace netprox::plugin
