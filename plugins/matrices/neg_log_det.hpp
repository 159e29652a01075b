// neg_log_det: -log det X, for x as a symmetric positive definite matrix X.
#pragma once

#include <netprox/plugin/numerics/neg_log.hpp>

#include "symmetric.hpp"

namespace netprox::plugin {

struct NegLogDet {
  static constexpr auto name = "neg_log_det";
  static constexpr auto help = "-log det X, for x as a symmetric positive definite matrix X";

  static void check(Layout layout) { require_square(layout); }

  static double value(Input x) {
    return is_symmetric(x) ? -Spectrum::of_thread().log_determinant(x) : infinity;
  }

  static void prox(Input v, double step, Output out) {
    if (passes_on_nan(v, out)) {
      return;
    }
    Spectrum& spectrum = Spectrum::of_thread();
    spectrum.transform(v, [=](double e) { return prox_of_neg_log(e, step); }, out);
    // Rounding can swamp the least eigenvalue; a few units in the last place bring it back.
    for (double lift = 0x1p-52; lift < 1 && spectrum.log_determinant(out) == -infinity; lift *= 2) {
      for (std::size_t i = 0; i < out.size(); i += side_of(out.size()) + 1) {
        out[i] += lift * out[i];
      }
    }
  }
};

}  // namespace netprox::plugin
