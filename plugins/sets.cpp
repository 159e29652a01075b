// Boxes, polytopes and the second-order cone.
#include "plugins/numerics/cone.hpp"
#include "plugins/numerics/threshold.hpp"

namespace netprox::plugin {
namespace {

struct Box {
  static constexpr auto name = "box";
  static constexpr auto help = "the set where lower <= x <= upper; a bound is a number or a vector";
  static constexpr auto traits = NETPROX_SET;
  static constexpr Parameter parameters[] = {{"lower", -infinity, true}, {"upper", infinity, true}};
  double lower;
  double upper;

  void check() const {
    require(lower < infinity, "lower must be below inf", lower);
    require(upper > -infinity, "upper must be above -inf", upper);
    if (lower > upper) {
      throw std::invalid_argument("lower must be at most upper, but lower is " + to_text(lower) +
                                  " and upper is " + to_text(upper));
    }
  }

  double value(double x) const {
    return indicator(x >= lower - slack * std::abs(lower) && x <= upper + slack * std::abs(upper));
  }

  double prox(double v, double /*step*/) const { return clip(v, lower, upper); }
};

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

struct SecondOrderCone {
  static constexpr auto name = "soc";
  static constexpr auto help = "the set where the Euclidean norm of x[2:n] is at most x[1]";
  static constexpr auto traits = NETPROX_SET;

  static double value(Input x) { return indicator(norm(x.subspan(1)) <= x[0] * (1 + slack)); }

  static void prox(Input v, double /*step*/, Output out) {
    out[0] = project_on_cone(v.subspan(1), v[0], out.subspan(1));
  }
};

}  // namespace

NETPROX_PLUGIN(Box, L1Ball, Simplex, SecondOrderCone)

}  // namespace netprox::plugin
