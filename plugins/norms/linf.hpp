// linf: max |x|.
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/threshold.hpp>

namespace netprox::plugin {

struct Linf {
  static constexpr auto name = "linf";
  static constexpr auto help = "max |x|";
  static constexpr auto traits = NETPROX_NONNEGATIVE | NETPROX_GROWS_FROM_ZERO;
  static constexpr double slopes[] = {-1, 1};

  static double value(Input x) { return largest_magnitude(x); }

  static void prox(Input v, Steps steps, Output out) {
    const double level = std::max(cut_level(magnitudes(v), steps), 0.0);
    std::ranges::transform(v, out.begin(), [=](double x) { return clip(x, 0 - level, level); });
  }
};

}  // namespace netprox::plugin
