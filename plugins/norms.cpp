// Norms other than l1, and the largest entry.
#include "plugins/numerics/quads.hpp"
#include "plugins/numerics/secular.hpp"
#include "plugins/numerics/threshold.hpp"

namespace netprox::plugin {
namespace {

/// With one step, x = max(1 - step / |v|, 0) v. A square that overflows or underflows gives the
/// factor 1 or 0, which is then right to rounding.
struct L2 {
  static constexpr auto name = "l2";
  static constexpr auto help = "the Euclidean norm, sqrt(sum x^2)";
  static constexpr auto traits = NETPROX_STEP_PER_ENTRY | NETPROX_ROTATION_INVARIANT;

  static double value(Input x) { return norm(x); }

  static void prox_batch(const netprox_batch& batch, const double* v, const double* step,
                         bool per_entry, double* out) {
    const std::size_t count = batch.count;
    const std::size_t size = batch.size;
    if (size == 1) {
      vectorised([=] { shrink_numbers(count, v, step, out); });
    } else if (per_entry) {
      vectorised([=] {
        for (std::size_t i = 0; i < count * size; i += size) {
          shrink_unevenly({v + i, size}, step + i, out + i);
        }
      });
    } else if (!shrink_if_size<2, 3, 4, 5, 6, 7, 8>(count, size, v, step, out)) {
      vectorised([=] { shrink_vectors(count, size, v, step, out); });
    }
  }

 private:
  static constexpr std::size_t chunk = 64;

  static void shrink_numbers(std::size_t count, const double* __restrict v,
                             const double* __restrict step, double* __restrict out) {
    for (std::size_t k = 0; k < count; ++k) {
      out[k] = shrink(v[k], step[k]);
    }
  }

  /// Short vectors get loops of a fixed length, which unroll.
  template <std::size_t... Size>
  static bool shrink_if_size(std::size_t count, std::size_t size, const double* v,
                             const double* step, double* out) {
    const auto run = [=](auto fixed) {
      vectorised([=] { shrink_vectors(count, fixed, v, step, out); });
      return true;
    };
    return ((size == Size && run(std::integral_constant<std::size_t, Size>{})) || ...);
  }

  /// Works on a chunk of instances at a time, so that their square roots share instructions.
  template <class Size>
  static void shrink_vectors(std::size_t count, Size size, const double* __restrict v,
                             const double* __restrict step, double* __restrict out) {
    std::array<Quad, chunk> partial;
    std::array<double, chunk> factor;
    for (std::size_t first = 0; first < count; first += chunk) {
      const std::size_t length = std::min(chunk, count - first);
      const double* const rows = v + first * size;
      for (std::size_t k = 0; k < length; ++k) {
        if (size >= 4) {
          partial_squares(rows + k * size, size, partial[k]);
        }
      }
      for (std::size_t k = 0; k < length; ++k) {
        const double squares =
            size >= 4 ? total(partial[k]) : sum_of_squares({rows + k * size, size});
        factor[k] = clip(1 - step[first + k] / std::sqrt(squares), 0, 1);
      }
      for (std::size_t k = 0; k < length; ++k) {
        scale(rows + k * size, size, factor[k], out + (first + k) * size);
      }
    }
  }

  /// x_j = v_j r / (r + step_j), where r = |x|.
  static void shrink_unevenly(std::span<const double> v, const double* step,
                              double* __restrict out) {
    const double r = secular_root(v, step, out);
    for (std::size_t j = 0; j < v.size(); ++j) {
      out[j] = v[j] * (r / (r + step[j]));
    }
  }
};

struct Linf {
  static constexpr auto name = "linf";
  static constexpr auto help = "max |x|";

  static double value(Input x) { return largest_magnitude(x); }

  static void prox(Input v, Steps steps, Output out) {
    const double level = std::max(cut_level(magnitudes(v), steps), 0.0);
    std::ranges::transform(v, out.begin(), [=](double x) { return clip(x, 0 - level, level); });
  }
};

struct MaxEntry {
  static constexpr auto name = "max_entry";
  static constexpr auto help = "max x";

  static double value(Input x) { return *std::ranges::max_element(x); }

  static void prox(Input v, Steps steps, Output out) {
    const double level = cut_level(v, steps);
    std::ranges::transform(v, out.begin(), [=](double x) { return std::min(x, level); });
  }
};

}  // namespace

NETPROX_PLUGIN(L2, Linf, MaxEntry)

}  // namespace netprox::plugin
