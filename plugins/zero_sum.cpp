#include <netprox/plugin/numerics/parts.hpp>

namespace netprox::plugin {
namespace {

/// The projection takes the sum away from the parts, in proportion to their steps.
struct ZeroSum {
  static constexpr auto name = "zero_sum";
  static constexpr auto help = "the set where the parts add up to 0";
  static constexpr auto traits = NETPROX_SET | NETPROX_STEP_PER_ENTRY;

  static void check(Layout layout) { require_equal_parts(layout); }

  static bool holds(std::size_t parts, Across<const double> x) {
    double sum = 0;
    double magnitude = 0;
    for (std::size_t p = 0; p < parts; ++p) {
      sum += x[p];
      magnitude += std::abs(x[p]);
    }
    return std::abs(sum) <= slack * magnitude;
  }

  static void value_batch(const netprox_batch& batch, const double* x, double* out) {
    test_parts<ZeroSum>(batch, x, out);
  }

  static void equalities(Layout layout, Emit emit) {
    for (std::size_t i = 0; i < layout.size; ++i) {
      emit(i % layout.parts[0], i, 1);
    }
  }

  static void project_pair(double a, double b, double share_a, double share_b, double& out_a,
                           double& out_b) {
    const double x = share_b * a - share_a * b;
    out_a = x;
    out_b = 0 - x;  // never -0
  }

  /// The part with the longest step balances the others, so the result is in the set even where it
  /// is far smaller than v.
  static void project(std::size_t parts, Across<const double> v, Across<const double> steps,
                      Across<double> out) {
    double sum = 0;
    double total_step = 0;
    std::size_t freest = 0;
    for (std::size_t p = 0; p < parts; ++p) {
      sum += v[p];
      total_step += steps[p];
      freest = steps[p] > steps[freest] ? p : freest;
    }
    const double scale = 1 / total_step;
    double balance = 0;
    for (std::size_t p = 0; p < parts; ++p) {
      out[p] = p == freest ? 0 : v[p] - steps[p] * scale * sum;
      balance -= out[p];
    }
    out[freest] = balance;
  }

  static void prox_batch(const netprox_batch& batch, const double* v, const double* step,
                         bool per_entry, double* out) {
    project_parts<ZeroSum>(batch, v, step, per_entry, out);
  }
};

}  // namespace

NETPROX_PLUGIN(ZeroSum)

}  // namespace netprox::plugin
