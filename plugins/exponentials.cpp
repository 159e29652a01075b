// Functions made of logarithms and exponentials.
#include "plugins/numerics/basics.hpp"
#include "plugins/numerics/neg_log.hpp"
#include "plugins/numerics/omega.hpp"

namespace netprox::plugin {
namespace {

struct NegLog {
  static constexpr auto name = "neg_log";
  static constexpr auto help = "-sum log(x), for x > 0";
  static constexpr auto traits = NETPROX_DECREASING;

  static double value(double x) { return x > 0 ? -std::log(x) : infinity; }
  static double prox(double v, double step) { return prox_of_neg_log(v, step); }
};

struct NegEntropy {
  static constexpr auto name = "neg_entropy";
  static constexpr auto help = "sum x log(x), for x >= 0";

  static double value(double x) { return x > 0 ? x * std::log(x) : indicator(x == 0); }

  /// Solves x + step (1 + log x) = v.
  static double prox(double v, double step) {
    const double ratio = v / step;
    return ratio > 1e20 ? v : step * omega(ratio - 1 - std::log(step));
  }
};

struct SumExp {
  static constexpr auto name = "sum_exp";
  static constexpr auto help = "sum exp(x)";
  static constexpr auto traits = NETPROX_NONNEGATIVE | NETPROX_INCREASING;

  static double value(double x) { return std::exp(x); }
  static double prox(double v, double step) { return prox_of_exp(v, step); }
};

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

}  // namespace

NETPROX_PLUGIN(NegLog, NegEntropy, SumExp, LogSumExp, SumKlDiv)

}  // namespace netprox::plugin
