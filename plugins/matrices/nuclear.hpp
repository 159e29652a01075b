// nuclear: the sum of the singular values of x, as a matrix row by row.
#pragma once

#include "singular.hpp"

namespace netprox::plugin {

/// The prox shrinks each singular value by the step.
struct Nuclear {
  static constexpr auto name = "nuclear";
  static constexpr auto help = "the sum of the singular values of x, as a matrix row by row";
  static constexpr auto traits = NETPROX_NONNEGATIVE;
  static constexpr Parameter parameters[] = {{"rows"}};
  double rows;

  void check(Layout layout) const { check_rows(rows, layout); }

  double value(Input x) const {
    return is_finite(x) ? Singular::of(x, rows, false).values().sum() : infinity;
  }

  void prox(Input v, double step, Output out) const {
    if (!passes_on_nan(v, out)) {
      Singular& singular = Singular::of(v, rows, true);
      singular.store_with((singular.values().array() - step).max(0), out);
    }
  }
};

}  // namespace netprox::plugin
