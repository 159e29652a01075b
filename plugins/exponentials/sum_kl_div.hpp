// sum_kl_div: sum u log(u / v) - u + v, for two parts u >= 0 and v >= 0.
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/neg_log.hpp>

namespace netprox::plugin {

struct SumKlDiv {
  static constexpr auto name = "sum_kl_div";
  static constexpr auto help = "sum u log(u / v) - u + v, for two parts u >= 0 and v >= 0";
  static constexpr auto traits = NETPROX_NONNEGATIVE;

  static void check(Layout layout) {
    if (layout.parts.size() != 2 || layout.parts[0] != layout.parts[1]) {
      throw std::invalid_argument("there must be two parts of one size");
    }
  }

  static double value(Input x) {
    const std::size_t size = x.size() / 2;
    return sum_of(size, [&](std::size_t j) {
      const double u = x[j];
      const double v = x[size + j];
      if (u > 0 && v > 0) {
        return std::max(u * (std::log(u) - std::log(v)) - u + v, 0.0);
      }
      return u == 0 && v >= 0 ? v : infinity;
    });
  }

  static void prox(Input x, Steps steps, Output out) {
    for (std::size_t j = 0, size = x.size() / 2; j < size; ++j) {
      prox_of_pair(x[j], x[size + j], steps[j], steps[size + j], out[j], out[size + j]);
    }
  }

 private:
  /// With r = log(u / v): u = a - tau r, v = b + sigma (e^r - 1), and v e^r - u = 0. That is convex
  /// and rising where v > 0, so Newton's method descends to the root from an upper bound.
  static void prox_of_pair(double a, double b, double tau, double sigma, double& u, double& v) {
    if (b < sigma && tau * std::log1p(-b / sigma) >= a) {
      u = v = 0;
      return;
    }
    const double ratio_at_0 = prox_of_neg_log(1 - b / sigma, std::max(a, 0.0) / sigma);
    double r = std::min(a / tau, std::max(std::log(ratio_at_0), 0.0));
    for (int iteration = 0; iteration < 2000; ++iteration) {
      const double ratio = std::exp(r);
      v = b + sigma * std::expm1(r);
      const double move = (v * ratio - a + tau * r) / ((v + sigma * ratio) * ratio + tau);
      if (!std::isfinite(move)) {
        break;  // the arguments dwarf the steps, and r is near enough for the greater of the two
      }
      r -= std::max(move, 0.0);
      if (!(move > 1e-9 * std::min(std::abs(r), 1.0) + 1e-16 * std::abs(r))) {
        break;
      }
    }
    // The greater of the two comes from its own equation, and the other from their ratio.
    const double greater = std::max(r > 0 ? a - tau * r : b + sigma * std::expm1(r), 0.0);
    u = r > 0 ? greater : greater * std::exp(r);
    v = r > 0 ? greater * std::exp(-r) : greater;
  }
};

}  // namespace netprox::plugin
