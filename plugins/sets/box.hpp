// box: the set where lower <= x <= upper; a bound is a number or a vector.
#pragma once

#include <netprox/plugin/numerics/basics.hpp>

namespace netprox::plugin {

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

}  // namespace netprox::plugin
