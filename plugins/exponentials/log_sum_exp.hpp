// log_sum_exp: log(sum exp(x)).
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/omega.hpp>

namespace netprox::plugin {

struct LogSumExp {
  static constexpr auto name = "log_sum_exp";
  static constexpr auto help = "log(sum exp(x))";
  static constexpr auto traits = NETPROX_INCREASING;

  static double value(Input x) {
    const double top = *std::ranges::max_element(x);
    return top + std::log(sum_of(x.size(), [&](std::size_t j) { return std::exp(x[j] - top); }));
  }

  /// x_j = v_j - step_j p_j, where p_j = exp(x_j - level) and the p_j add up to 1. Given the level,
  /// step_j p_j = omega(v_j - level + log step_j), which is convex and falling in it. So Newton's
  /// method climbs to the level from the one at which the largest p_j is 1.
  static void prox(Input v, Steps steps, Output out) {
    const std::span<double> log_steps = scratch<double>(v.size());
    double level = -infinity;
    for (std::size_t j = 0; j < v.size(); ++j) {
      log_steps[j] = std::log(steps[j]);
      level = std::max(level, v[j] - steps[j]);
    }
    for (int iteration = 0; iteration < 200; ++iteration) {
      double sum = 0;
      double slope = 0;
      for (std::size_t j = 0; j < v.size(); ++j) {
        const double pull = std::min(omega(v[j] - level + log_steps[j]), steps[j]);
        const double p = pull / steps[j];
        out[j] = pull < 1 ? v[j] - pull : level + std::log(p);
        sum += p;
        slope += p / (1 + pull);
      }
      const double next = level + (sum - 1) / slope;
      if (!(sum > 1 + 1e-15 && next > level)) {
        break;
      }
      level = next;
    }
  }
};

}  // namespace netprox::plugin
