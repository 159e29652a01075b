// Separable losses.
#include "plugins/numerics/basics.hpp"
#include "plugins/numerics/omega.hpp"
#include "plugins/numerics/power_root.hpp"

namespace netprox::plugin {
namespace {

struct SumSquares {
  static constexpr auto name = "sum_squares";
  static constexpr auto help = "sum x^2";
  static constexpr auto traits =
      NETPROX_ROTATION_INVARIANT | NETPROX_NONNEGATIVE | NETPROX_GROWS_FROM_ZERO;

  static double value(double x) { return x * x; }
  static double prox(double v, double step) { return v * (1 / (1 + 2 * step)); }

  static void quadratic(Layout layout, Emit emit) {
    for (std::size_t j = 0; j < layout.size; ++j) {
      emit(j, j, 1);
    }
  }
};

struct Huber {
  static constexpr auto name = "huber";
  static constexpr auto help = "sum of x^2 up to |x| = delta, and of 2 delta |x| - delta^2 beyond";
  static constexpr auto traits = NETPROX_NONNEGATIVE | NETPROX_GROWS_FROM_ZERO;
  static constexpr Parameter parameters[] = {{"delta", 1.0}};
  double delta;

  void check() const { require(delta >= 0, "delta must be at least 0", delta); }

  double value(double x) const {
    return std::abs(x) <= delta ? x * x : delta * (2 * std::abs(x) - delta);
  }

  /// The quadratic's prox, but never further from v than the slope 2 delta can pull.
  double prox(double v, double step) const {
    const double reach = 2 * step * delta;
    return clip(SumSquares::prox(v, step), v - reach, v + reach);
  }
};

struct Pos {
  static constexpr auto name = "pos";
  static constexpr auto help = "sum max(x, 0)";
  static constexpr auto traits = NETPROX_NONNEGATIVE | NETPROX_INCREASING;
  static constexpr double slopes[] = {0, 1};

  static double value(double x) { return std::max(x, 0.0); }
  static double prox(double v, double step) { return v - clip(v, 0, step); }
};

struct Logistic {
  static constexpr auto name = "logistic";
  static constexpr auto help = "sum log(1 + exp(x))";
  static constexpr auto traits = NETPROX_NONNEGATIVE | NETPROX_INCREASING;

  static double value(double x) { return std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x))); }

  /// Solves x + step / (1 + e^-x) = v. As f(x) = x + f(-x), a positive root mirrors a negative one.
  static double prox(double v, double step) {
    return v > step / 2 ? -negative_root(step - v, step) : negative_root(v, step);
  }

 private:
  /// Left of 0 the equation is convex, so Newton's method descends to the root from an upper bound.
  /// With e^x / 2 for the sigmoid, that bound is within log 2.
  [[gnu::noinline]] static double negative_root(double v, double step) {
    double x = std::min(step > 4 ? prox_of_exp(v, step / 2) : v, 0.0);
    for (int iteration = 0; iteration < 20; ++iteration) {
      const double power = std::exp(x);
      const double sigmoid = power / (1 + power);
      const double move = (x - v + step * sigmoid) / (1 + step * sigmoid * (1 - sigmoid));
      x -= move;
      if (!(std::abs(move) > 1e-8)) {
        break;
      }
    }
    return x;
  }
};

struct Power {
  static constexpr auto name = "power";
  static constexpr auto help = "sum |x|^p, for p >= 1";
  static constexpr auto traits = NETPROX_NONNEGATIVE | NETPROX_GROWS_FROM_ZERO;
  static constexpr Parameter parameters[] = {{"p"}};
  double p;

  void check() const {
    require(p >= 1, "p must be at least 1 for the function to be convex", p);
    require(p < infinity, "p must be finite", p);
  }

  double value(double x) const { return std::pow(std::abs(x), p); }

  double prox(double v, double step) const {
    if (p == 1) {
      return shrink(v, step);
    }
    if (p == 2) {
      return SumSquares::prox(v, step);
    }
    return std::copysign(power_root(std::abs(v), step * p, p - 1), v);
  }
};

}  // namespace

NETPROX_PLUGIN(SumSquares, Huber, Pos, Logistic, Power)

}  // namespace netprox::plugin
