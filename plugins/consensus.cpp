#include <netprox/plugin/numerics/parts.hpp>

namespace netprox::plugin {
namespace {

/// The projection gives every part the mean of all, weighted by 1 / step.
struct Consensus {
  static constexpr auto name = "consensus";
  static constexpr auto help = "the set where all parts are equal";
  static constexpr auto traits = NETPROX_SET | NETPROX_STEP_PER_ENTRY;

  static void check(Layout layout) { require_equal_parts(layout); }

  static bool holds(std::size_t parts, Across<const double> x) {
    double misses = 0;
    for (std::size_t p = 1; p < parts; ++p) {
      misses += std::abs(x[p] - x[p - 1]) <= slack * std::abs(x[p]) ? 0 : 1;
    }
    return misses == 0;
  }

  static void value_batch(const netprox_batch& batch, const double* x, double* out) {
    test_parts<Consensus>(batch, x, out);
  }

  /// Each part equals the next: a chain, which keeps E E' sparse however many parts there are.
  static void equalities(Layout layout, Emit emit) {
    const std::size_t width = layout.parts[0];
    for (std::size_t row = 0; row + width < layout.size; ++row) {
      emit(row, row, 1);
      emit(row, row + width, -1);
    }
  }

  static void project_pair(double a, double b, double share_a, double share_b, double& out_a,
                           double& out_b) {
    out_a = out_b = share_b * a + share_a * b;
  }

  static void project(std::size_t parts, Across<const double> v, Across<const double> steps,
                      Across<double> out) {
    double sum = v[0];
    double weights = 1;
    for (std::size_t p = 1; p < parts; ++p) {
      const double weight = steps[0] / steps[p];
      sum += weight * v[p];
      weights += weight;
    }
    const double mean = sum / weights;
    for (std::size_t p = 0; p < parts; ++p) {
      out[p] = mean;
    }
  }

  static void prox_batch(const netprox_batch& batch, const double* v, const double* step,
                         bool per_entry, double* out) {
    project_parts<Consensus>(batch, v, step, per_entry, out);
  }
};

}  // namespace

NETPROX_PLUGIN(Consensus)

}  // namespace netprox::plugin
