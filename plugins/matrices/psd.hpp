// psd: the set where x, as a square matrix, is symmetric and semidefinite.
#pragma once

#include "symmetric.hpp"

namespace netprox::plugin {

struct Psd {
  static constexpr auto name = "psd";
  static constexpr auto help = "the set where x, as a square matrix, is symmetric and semidefinite";
  static constexpr auto traits = NETPROX_SET;

  static void check(Layout layout) { require_square(layout); }

  static double value(Input x) {
    return indicator(is_symmetric(x) &&
                     Spectrum::of_thread().least_eigenvalue(x) >= -slack * norm(x));
  }

  static void prox(Input v, double /*step*/, Output out) {
    if (!passes_on_nan(v, out)) {
      Spectrum::of_thread().transform(v, [](double e) { return std::max(e, 0.0); }, out);
    }
  }
};

}  // namespace netprox::plugin
