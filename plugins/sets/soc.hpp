// soc: the set where the Euclidean norm of x[2:n] is at most x[1].
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/cone.hpp>

namespace netprox::plugin {

struct SecondOrderCone {
  static constexpr auto name = "soc";
  static constexpr auto help = "the set where the Euclidean norm of x[2:n] is at most x[1]";
  static constexpr auto traits = NETPROX_SET;

  static double value(Input x) { return indicator(norm(x.subspan(1)) <= x[0] * (1 + slack)); }

  static void prox(Input v, double /*step*/, Output out) {
    out[0] = project_on_cone(v.subspan(1), v[0], out.subspan(1));
  }
};

}  // namespace netprox::plugin
