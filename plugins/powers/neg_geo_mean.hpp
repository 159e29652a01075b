// neg_geo_mean: minus the geometric mean of x, for x >= 0.
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/neg_log.hpp>

namespace netprox::plugin {

struct NegGeoMean {
  static constexpr auto name = "neg_geo_mean";
  static constexpr auto help = "minus the geometric mean of x, for x >= 0";
  static constexpr auto traits = NETPROX_NONPOSITIVE | NETPROX_DECREASING;

  static double value(Input x) {
    if (*std::ranges::min_element(x) < 0) {
      return infinity;
    }
    return 0 - geometric_mean(x);
  }

  static double geometric_mean(std::span<const double> x) {
    if (x.size() == 2) {
      return std::sqrt(x[0]) * std::sqrt(x[1]);
    }
    return std::exp(sum_of(x.size(), [&](std::size_t j) { return std::log(x[j]); }) /
                    static_cast<double>(x.size()));
  }

  /// Given the mean g, x_j is the prox of -log at the step step_j g / n. The mean of those is
  /// concave in g, so Newton's method descends to the fixed point, which may be 0, from an upper
  /// bound.
  static void prox(Input v, Steps steps, Output out) {
    const auto n = static_cast<double>(v.size());
    const double level = sum_of(v.size(), [&](std::size_t j) { return std::max(v[j], 0.0); }) / n;
    const double reach =
        sum_of(v.size(), [&](std::size_t j) { return std::sqrt(steps[j] / n); }) / n;
    double g = std::pow((reach + std::sqrt(reach * reach + 4 * level)) / 2, 2);
    for (int iteration = 0; iteration < 200; ++iteration) {
      double rest = 0;  // 1 less the elasticity of the mean in g
      for (std::size_t j = 0; j < v.size(); ++j) {
        out[j] = prox_of_neg_log(v[j], steps[j] * g / n);
        rest += out[j] / (2 * out[j] - v[j]) / n;
      }
      const double mean = geometric_mean(out);
      const double next = g * (mean * rest / (g - mean + mean * rest));
      if (!(mean < g && next < g * (1 - 1e-15))) {
        return;
      }
      if (!(next * steps[0] > std::numeric_limits<double>::min())) {
        break;
      }
      g = next;
    }
    std::ranges::transform(v, out.begin(), [](double x) { return std::max(x, 0.0); });
  }
};

}  // namespace netprox::plugin
