// l1_ball: the set where sum |x| <= radius.
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/threshold.hpp>

namespace netprox::plugin {

struct L1Ball {
  static constexpr auto name = "l1_ball";
  static constexpr auto help = "the set where sum |x| <= radius";
  static constexpr auto traits = NETPROX_SET;
  static constexpr Parameter parameters[] = {{"radius", 1.0}};
  double radius;

  void check() const { require(radius >= 0, "radius must be at least 0", radius); }

  double value(Input x) const { return indicator(sum_of_magnitudes(x) <= radius * (1 + slack)); }

  void prox(Input v, Steps steps, Output out) const {
    if (sum_of_magnitudes(v) <= radius) {
      std::ranges::copy(v, out.begin());
      return;
    }
    project_on_simplex(magnitudes(v), steps, radius, out);
    for (std::size_t j = 0; j < v.size(); ++j) {
      out[j] = v[j] < 0 ? 0 - out[j] : out[j];
    }
  }
};

}  // namespace netprox::plugin
