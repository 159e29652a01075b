// simplex: the set where x >= 0 and sum x = total.
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/threshold.hpp>

namespace netprox::plugin {

struct Simplex {
  static constexpr auto name = "simplex";
  static constexpr auto help = "the set where x >= 0 and sum x = total";
  static constexpr auto traits = NETPROX_SET;
  static constexpr Parameter parameters[] = {{"total", 1.0}};
  double total;

  void check() const {
    require(total >= 0 && total < infinity, "total must be finite and at least 0", total);
  }

  double value(Input x) const {
    const double sum = sum_of(x.size(), [&](std::size_t j) { return x[j]; });
    return indicator(*std::ranges::min_element(x) >= -slack * total &&
                     std::abs(sum - total) <= slack * total);
  }

  void prox(Input v, Steps steps, Output out) const { project_on_simplex(v, steps, total, out); }
};

}  // namespace netprox::plugin
