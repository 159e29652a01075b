// A lifted row is a coupling whose inverse weight is its step. With H the diagonal part of the
// Hessian, the prox solves
//   [H  C'] [x]   [ pull]
//   [C  -S] [y] = [-c   ].

#include <fmt/format.h>

#include <utility>

#include "framework/blocks/packed_block.hpp"
#include "framework/blocks/rules.hpp"
#include "framework/blocks/sparse_system.hpp"
#include "framework/model/affine.hpp"
#include "framework/support/fast_paths.hpp"
#include "framework/support/machine.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {
namespace {

/// The share of the memory that one batch's factors may take.
constexpr double memory_for_factors = 0.6;
/// The multiplications of one factorisation: some ten minutes, and each change of step needs one.
constexpr double most_factor_work = 2e12;
/// Four factors side by side should stay in the second-level cache, and leave chunks for threads.
constexpr std::size_t most_values_in_lanes = 100'000;
constexpr std::size_t fewest_members_in_lanes = 8;

/// The rows of a form's system, and the pattern of its factors.
struct SparseRows {
  explicit SparseRows(const Form& form) {
    for (Index r = 0; r < form.lifted.rows(); ++r) {
      (row_columns(form.lifted, r).size() > 1 ? wide : narrow).push_back(r);
    }
    all = stack({form.couplings, pick_rows(form.lifted, wide, form.count)}, form.count);
    const double room = memory_for_factors * memory_to_allocate() / sizeof(double);
    const FactorLimits limits{
        std::min(FactorLimits{}.entries, room / static_cast<double>(form.count)), most_factor_work};
    std::optional<SaddlePattern> found =
        analyse_saddle(form.size, all.row_start, all.columns, limits);
    if (!found) {
      throw BlockTooLarge(fmt::format(
          "its {} rows in {} unknowns are too tangled to factor: that would take more than {:.2g} "
          "GB of memory for each place, or {:.0e} multiplications",
          all.rows(), form.size, limits.entries * sizeof(double) / 1e9, limits.work));
    }
    pattern = std::move(*found);
  }

  std::vector<Index> wide;
  std::vector<Index> narrow;  ///< a lifted row on a single entry only adds to the diagonal
  Affine all;                 ///< the couplings, then the wide lifted rows
  SaddlePattern pattern;
};

template <typename Number>
class SparseBlock final : public PackedBlock {
 public:
  SparseBlock(Form sparse, SparseRows rows)
      : PackedBlock(std::move(sparse)),
        rows_(std::move(rows)),
        systems_((form().count + width - 1) / width, {rows_.pattern, form().size}),
        weights_(form().count * form().entries()) {}

  std::size_t lanes() const override { return width; }

  double work() const override {
    const std::size_t numbers = form().size + rows_.all.columns.size() + rows_.pattern.num_values;
    return 100 + (2 + 6.0 / width) * static_cast<double>(numbers);
  }

  double residual() const override {
    double worst = 0;
    for (const SparseSystem<Number>& system : systems_) {
      worst = std::max(worst, system.residual());
    }
    return worst;
  }

 private:
  static constexpr std::size_t width = lanes_in<Number>;

  void factor_packed(Range range, const double* steps, bool /*per_entry*/) override {
    Scratch scratch;
    double* diagonal = scratch.take(form().size);
    double* inverse_weight = scratch.take(rows_.all.rows());
    for (std::size_t first = range.first; first < range.end(); first += width) {
      SparseSystem<Number>& system = systems_[first / width];
      for (std::size_t lane = 0; lane < width; ++lane) {
        const std::size_t m = std::min(first + lane, range.end() - 1);
        take_steps(m, steps + (m - range.first) * form().entries(), diagonal, inverse_weight);
        system.set(lane, rows_.all, m, diagonal, inverse_weight);
      }
      system.factor();
    }
  }

  void take_steps(std::size_t m, const double* step, double* diagonal, double* inverse_weight) {
    const std::size_t size = form().size;
    const Affine& lifted = form().lifted;
    double* weight = &weights_[m * form().entries()];
    std::transform(step, step + form().entries(), weight, [](double s) { return 1 / s; });
    std::transform(weight, weight + size, form().curvature.of(m), diagonal, std::plus<>());
    for (const Index r : rows_.narrow) {
      for (Index k = lifted.row_start[r]; k < lifted.row_start[r + 1]; ++k) {
        const double a = lifted.coefficients.of(m)[k];
        diagonal[lifted.columns[k]] += weight[size + r] * a * a;
      }
    }
    inverse_weight =
        std::copy_n(form().inverse_weight.of(m), form().couplings.rows(), inverse_weight);
    for (const Index r : rows_.wide) {
      *inverse_weight++ = step[size + r];
    }
  }

  void prox_packed(Range range, const double* v, double* x,
                   const Multipliers* multipliers) override {
    const std::size_t entries = form().entries();
    const std::size_t equalities = form().num_equalities;
    const Index* row_pivots = rows_.pattern.pivot_of.data() + form().size;
    Scratch scratch;
    auto* values = scratch.take<Number>(rows_.pattern.size());
    for (std::size_t i = 0; i < range.count; i += width) {
      const std::size_t used = std::min(width, range.count - i);
      if (used < width) {
        std::fill_n(values, rows_.pattern.size(), Number{});
      }
      for (std::size_t lane = 0; lane < used; ++lane) {
        put_right_side(range.first + i + lane, v + (i + lane) * entries, values, lane);
      }
      systems_[(range.first + i) / width].solve(values);
      for (std::size_t lane = 0; lane < used; ++lane) {
        take_solution(range.first + i + lane, values, lane, x + (i + lane) * entries);
        for (std::size_t r = 0; multipliers != nullptr && r < equalities; ++r) {
          multipliers->equalities[(i + lane) * equalities + r] =
              lane_of(values[row_pivots[r]], lane);
        }
      }
    }
  }

  void put_right_side(std::size_t m, const double* v, Number* values, std::size_t lane) const {
    const std::size_t size = form().size;
    const Affine& lifted = form().lifted;
    const double* weight = &weights_[m * form().entries()];
    const double* slope = form().slope.of(m);
    const double* offset = rows_.all.offset.of(m);
    const auto at = [=, pivot_of = rows_.pattern.pivot_of.data()](std::size_t k) -> double& {
      return lane_in(values[pivot_of[k]], lane);
    };
    for (std::size_t k = 0; k < size; ++k) {
      at(k) = weight[k] * v[k] - slope[k];
    }
    for (const Index r : rows_.narrow) {
      const double pull = weight[size + r] * (v[size + r] - lifted.offset.of(m)[r]);
      for (Index k = lifted.row_start[r]; k < lifted.row_start[r + 1]; ++k) {
        at(lifted.columns[k]) += pull * lifted.coefficients.of(m)[k];
      }
    }
    std::size_t row = 0;
    for (; row < form().couplings.rows(); ++row) {
      at(size + row) = -offset[row];
    }
    for (const Index r : rows_.wide) {
      at(size + row) = v[size + r] - offset[row];
      ++row;
    }
  }

  void take_solution(std::size_t m, const Number* values, std::size_t lane, double* x) const {
    const std::size_t size = form().size;
    for (std::size_t k = 0; k < size; ++k) {
      x[k] = lane_of(values[rows_.pattern.pivot_of[k]], lane);
    }
    for (std::size_t r = 0; r < form().lifted.rows(); ++r) {
      x[size + r] = apply_row(form().lifted, m, r, x);
    }
  }

  SparseRows rows_;
  std::vector<SparseSystem<Number>> systems_;
  std::vector<double> weights_;
};

}  // namespace

std::unique_ptr<Block> make_sparse_block(Form form) {
  SparseRows rows(form);
  if (form.count >= fewest_members_in_lanes && rows.pattern.num_values <= most_values_in_lanes &&
      is_on(FastPath::lanes)) {
    return std::make_unique<SparseBlock<Four>>(std::move(form), std::move(rows));
  }
  return std::make_unique<SparseBlock<double>>(std::move(form), std::move(rows));
}

}  // namespace netprox
