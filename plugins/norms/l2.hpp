// l2: the Euclidean norm, sqrt(sum x^2).
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/cone.hpp>
#include <netprox/plugin/numerics/radial.hpp>
#include <netprox/plugin/numerics/secular.hpp>

namespace netprox::plugin {

/// With one step, x = max(1 - step / |v|, 0) v. A square that overflows or underflows gives the
/// factor 1 or 0, which is then right to rounding.
struct L2 {
  static constexpr auto name = "l2";
  static constexpr auto help = "the Euclidean norm, sqrt(sum x^2)";
  static constexpr auto traits = NETPROX_STEP_PER_ENTRY | NETPROX_ROTATION_INVARIANT |
                                 NETPROX_NONNEGATIVE | NETPROX_GROWS_FROM_ZERO;

  static void value_batch(const netprox_batch& batch, const double* x, double* out) {
    lengths_of(batch.count, batch.size, x, out);
  }

  static void prox_batch(const netprox_batch& batch, const double* v, const double* step,
                         bool per_entry, double* out) {
    const std::size_t count = batch.count;
    const std::size_t size = batch.size;
    if (size == 1) {
      vectorised([=] { shrink_numbers(count, v, step, out); });
    } else if (per_entry) {
      shrink_unevenly(count, size, v, step, out);
    } else {
      scale_by_length(count, size, v, out, [step](std::size_t k, double length) {
        return std::max(1 - step[k] / length, 0.0);
      });
    }
  }

  static void epigraph_batch(const netprox_batch& batch, const double* v, double* out) {
    project_on_cones(batch.count, batch.size, v, out);
  }

 private:
  static void shrink_numbers(std::size_t count, const double* __restrict v,
                             const double* __restrict step, double* __restrict out) {
    for (std::size_t k = 0; k < count; ++k) {
      out[k] = shrink(v[k], step[k]);
    }
  }

  /// x_j = v_j r / (r + step_j), where r = |x|.
  static void shrink_unevenly(std::size_t count, std::size_t size, const double* v,
                              const double* step, double* out) {
    const std::span<double> roots = scratch<double>(count);
    secular_roots(size, v, step, roots);
    vectorised_for_size<2, 3, 4, 8>(size, [=](std::size_t known) {
      for (std::size_t k = 0; k < count; ++k) {
        shrink_to(roots[k], known, v + k * known, step + k * known, out + k * known);
      }
    });
  }

  static void shrink_to(double r, std::size_t size, const double* __restrict v,
                        const double* __restrict step, double* __restrict out) {
    for (std::size_t j = 0; j < size; ++j) {
      out[j] = v[j] * (r / (r + step[j]));
    }
  }
};

}  // namespace netprox::plugin
