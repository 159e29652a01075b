// Powers of numbers that are at least 0, and functions made of them.
#include "plugins/numerics/basics.hpp"
#include "plugins/numerics/neg_log.hpp"
#include "plugins/numerics/power_root.hpp"

namespace netprox::plugin {
namespace {

/// The x > 0 with x - c x^-q = v. With x = max(v, 0) + e^y it reads a y + b log(|v| + e^y) = log c,
/// which is convex in y. So Newton's method descends to the root from where one term alone makes it
/// up.
[[gnu::noinline]] double inverse_power_root(double v, double c, double q) {
  const double a = v < 0 ? q : 1;
  const double b = v < 0 ? 1 : q;
  const double log_c = std::log(c);
  double y = std::min(log_c / (1 + q), (log_c - b * std::log(std::abs(v))) / a);
  double power = std::exp(y);
  for (int iteration = 0; iteration < 60 && power > 0; ++iteration) {
    const double sum = std::abs(v) + power;
    const double move = (a * y + b * std::log(sum) - log_c) / (a + b * power / sum);
    y -= move;
    power = std::exp(y);
    if (!(std::abs(move) > 1e-8)) {
      break;
    }
  }
  return std::max(v, 0.0) + power;
}

struct PosPower {
  static constexpr auto name = "pos_power";
  static constexpr auto help = "sum x^p, for x >= 0 and p > 1";
  static constexpr auto traits = NETPROX_NONNEGATIVE | NETPROX_GROWS_FROM_ZERO;
  static constexpr Parameter parameters[] = {{"p"}};
  double p;

  void check() const { require(p > 1 && p < infinity, "p must be finite and above 1", p); }
  double value(double x) const { return x >= 0 ? std::pow(x, p) : infinity; }
  double prox(double v, double step) const { return v <= 0 ? 0 : power_root(v, step * p, p - 1); }
};

struct NegRoot {
  static constexpr auto name = "neg_root";
  static constexpr auto help = "-sum x^p, for x >= 0 and 0 < p < 1";
  static constexpr auto traits = NETPROX_NONPOSITIVE | NETPROX_DECREASING;
  static constexpr Parameter parameters[] = {{"p", 0.5}};
  double p;

  void check() const { require(p > 0 && p < 1, "p must be between 0 and 1", p); }
  double value(double x) const { return x >= 0 ? 0 - std::pow(x, p) : infinity; }
  double prox(double v, double step) const { return inverse_power_root(v, step * p, 1 - p); }
};

struct InvPower {
  static constexpr auto name = "inv_power";
  static constexpr auto help = "sum 1 / x^p, for x > 0 and p > 0";
  static constexpr auto traits = NETPROX_NONNEGATIVE | NETPROX_DECREASING;
  static constexpr Parameter parameters[] = {{"p", 1.0}};
  double p;

  void check() const { require(p > 0 && p < infinity, "p must be finite and above 0", p); }
  double value(double x) const { return x > 0 ? std::pow(x, -p) : infinity; }
  double prox(double v, double step) const { return inverse_power_root(v, step * p, 1 + p); }
};

struct NegGeoMean {
  static constexpr auto name = "neg_geo_mean";
  static constexpr auto help = "minus the geometric mean of x, for x >= 0";
  static constexpr auto traits = NETPROX_NONPOSITIVE | NETPROX_DECREASING;

  static double value(Input x) {
    if (*std::ranges::min_element(x) < 0) {
      return infinity;
    }
    return 0 - std::exp(sum_of(x.size(), [&](std::size_t j) { return std::log(x[j]); }) /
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
      double logs = 0;
      double rest = 0;  // 1 less the elasticity of the mean in g
      for (std::size_t j = 0; j < v.size(); ++j) {
        out[j] = prox_of_neg_log(v[j], steps[j] * g / n);
        logs += std::log(out[j]) / n;
        rest += out[j] / (2 * out[j] - v[j]) / n;
      }
      const double mean = std::exp(logs);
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

struct QuadOverLin {
  static constexpr auto name = "quad_over_lin";
  static constexpr auto help = "sum x^2 / t, for a last part t > 0";
  static constexpr auto traits =
      NETPROX_NONNEGATIVE | NETPROX_GROWS_FROM_ZERO | NETPROX_LAST_DECREASING;

  static void check(Layout layout) {
    if (layout.parts.size() < 2 || layout.parts.back() != 1) {
      throw std::invalid_argument("write quad_over_lin(x, t), with one number for t");
    }
  }

  static double value(Input x) {
    const double length = norm(x.first(x.size() - 1));
    return x.back() > 0 ? length * (length / x.back()) : indicator(x.back() == 0 && length == 0);
  }

  /// x_j = v_j t / (t + 2 step_j), where t = s + step_t sum (v_j / (t + 2 step_j))^2. The right
  /// side is convex and falling in t, so Newton's method climbs to the root, if there is one above
  /// 0.
  static void prox(Input v, Steps steps, Output out) {
    const std::size_t size = v.size() - 1;
    double t = std::max(v[size], 0.0);
    for (int iteration = 0; iteration < 4000; ++iteration) {
      double pull = 0;
      double slope = 0;
      for (std::size_t j = 0; j < size; ++j) {
        const double inverse = 1 / (t + 2 * steps[j]);
        const double term = steps[size] * (v[j] * inverse) * (v[j] * inverse);
        pull += term;
        slope += 2 * term * inverse;
      }
      // Where the right side overflows, the root is far above t.
      const double move = std::isfinite(pull + slope)
                              ? std::max((v[size] + pull - t) / (1 + slope), 0.0)
                              : t + std::numeric_limits<double>::min();
      t += move;
      if (!(move > 1e-9 * t)) {
        break;
      }
    }
    for (std::size_t j = 0; j < size; ++j) {
      out[j] = v[j] * (t / (t + 2 * steps[j]));
    }
    out[size] = t;
  }
};

}  // namespace

NETPROX_PLUGIN(PosPower, NegRoot, InvPower, NegGeoMean, QuadOverLin)

}  // namespace netprox::plugin
