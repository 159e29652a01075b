// sigma_max: the largest singular value of x, as a matrix row by row.
#pragma once

#include "singular.hpp"

namespace netprox::plugin {

/// The prox and the epigraph cut the singular values off at one level.
struct SigmaMax {
  static constexpr auto name = "sigma_max";
  static constexpr auto help = "the largest singular value of x, as a matrix row by row";
  static constexpr auto traits = NETPROX_NONNEGATIVE;
  static constexpr Parameter parameters[] = {{"rows"}};
  double rows;

  void check(Layout layout) const { check_rows(rows, layout); }

  double value(Input x) const {
    return is_finite(x) ? Singular::of(x, rows, false).values()[0] : infinity;
  }

  void prox(Input v, double step, Output out) const {
    cut(v, level_for_step<Eigen::VectorXd>, step, out);
  }
  double epigraph(Input v, double t, Output out) const {
    return cut(v, level_for_height<Eigen::VectorXd>, t, out);
  }

 private:
  double cut(Input v, double (*level_of)(const Eigen::VectorXd&, double), double given,
             Output out) const {
    if (passes_on_nan(v, out)) {
      return given;
    }
    Singular& singular = Singular::of(v, rows, true);
    const double level = std::max(level_of(singular.values(), given), 0.0);
    singular.store_with(singular.values().array().min(level), out);
    return level;
  }
};

}  // namespace netprox::plugin
