// lambda_max: the largest eigenvalue, for x as a symmetric matrix.
#pragma once

#include "symmetric.hpp"

namespace netprox::plugin {

struct LambdaMax {
  static constexpr auto name = "lambda_max";
  static constexpr auto help = "the largest eigenvalue, for x as a symmetric matrix";

  static void check(Layout layout) { require_square(layout); }

  static double value(Input x) {
    return is_symmetric(x) ? Spectrum::of_thread().greatest_eigenvalue(x) : infinity;
  }

  static void prox(Input v, double step, Output out) {
    if (!passes_on_nan(v, out)) {
      Spectrum::of_thread().cut(
          v, [=](const auto& values) { return level_for_step(values, step); }, out);
    }
  }

  static double epigraph(Input v, double t, Output out) {
    return passes_on_nan(v, out)
               ? t
               : Spectrum::of_thread().cut(
                     v, [=](const auto& values) { return level_for_height(values, t); }, out);
  }
};

}  // namespace netprox::plugin
