// With x scaled so that H is I, and each row of [C -S] scaled to length 1, and with S kept above a
// floor, the matrix has an L D L' factorisation in any order (it is quasi-definite: Vanderbei).
// Iterative refinement then removes the floor's effect.

#include "framework/blocks/sparse_system.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "framework/linalg/saddle_factor.hpp"
#include "framework/simd/vectorised.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {
namespace {

constexpr double least_inverse_weight = 1e-10;
constexpr double refined_enough = 1e-14;
/// Below this a residual that no longer halves is rounding error. Above it, the rows may be nearly
/// dependent, and then any gain is worth another pass.
constexpr double near_rounding = 1e-11;
constexpr int most_refinements = 40;

/// Sums of squares over the unknowns' pivots, and over the rows'.
template <typename Number>
struct PivotSquares {
  PivotSquares(const SaddlePattern& pattern, std::size_t unknowns, const Number* values) {
    vectorised([&]<typename Wide>() {
      const auto sum = [&](std::size_t first, std::size_t end) {
        Number even{}, odd{};
        const Index* pivot = pattern.pivot_of.data();
        for (; first + 2 <= end; first += 2) {
          even += values[pivot[first]] * values[pivot[first]];
          odd += values[pivot[first + 1]] * values[pivot[first + 1]];
        }
        return first < end ? even + odd + values[pivot[first]] * values[pivot[first]] : even + odd;
      };
      of_unknowns = sum(0, unknowns);
      of_rows = sum(unknowns, pattern.size());
    });
  }

  double whole(std::size_t lane) const {
    return lane_of(of_unknowns, lane) + lane_of(of_rows, lane);
  }

  alignas(sizeof(Number)) Number of_unknowns;
  alignas(sizeof(Number)) Number of_rows;
};

/// How far one lane's refinement has come.
struct Refinement {
  /// Returns whether another pass is worth making.
  bool advance(int pass, double new_residual, double new_breach) {
    const double residual_before = std::exchange(residual, new_residual);
    const double breach_before = std::exchange(breach, new_breach);
    const bool has_stalled =
        residual > (residual < near_rounding ? 0.5 : 0.999) * residual_before &&
        !(breach < 0.5 * breach_before);
    return std::max(residual, breach) > refined_enough && !(pass > 0 && has_stalled);
  }

  double residual = 0;
  double breach = 0;  ///< the rows' part of it, beside x. At long steps the pull dwarfs both.
};

double root_of_ratio(double part, double whole) { return whole > 0 ? std::sqrt(part / whole) : 0; }

}  // namespace

template <typename Number>
SparseSystem<Number>::SparseSystem(const SaddlePattern& pattern, std::size_t unknowns)
    : pattern_(&pattern),
      unknowns_(unknowns),
      scale_(pattern.size()),
      diagonal_(pattern.size()),
      entries_(pattern.row_of_entry.size()) {}

template <typename Number>
void SparseSystem<Number>::set(std::size_t lane, const Affine& rows, std::size_t member,
                               const double* diagonal, const double* inverse_weight) {
  const SaddlePattern& pattern = *pattern_;
  const double* a = rows.coefficients.of(member);
  for (std::size_t k = 0; k < unknowns_; ++k) {
    lane_in(scale_[pattern.pivot_of[k]], lane) = 1 / std::sqrt(diagonal[k]);
    lane_in(diagonal_[pattern.pivot_of[k]], lane) = 1;
  }
  for (std::size_t r = 0; r < rows.rows(); ++r) {
    double square = inverse_weight[r];
    for (Index k = rows.row_start[r]; k < rows.row_start[r + 1]; ++k) {
      square += a[k] * a[k] / diagonal[rows.columns[k]];
    }
    const double scale = rows.row_start[r] == rows.row_start[r + 1] ? 0 : 1 / std::sqrt(square);
    const Index pivot = pattern.pivot_of[unknowns_ + r];
    lane_in(scale_[pivot], lane) = scale;
    lane_in(diagonal_[pivot], lane) = -inverse_weight[r] * scale * scale;
  }
  for (std::size_t j = 0; j < pattern.size(); ++j) {
    for (Index k = pattern.column_start[j]; k < pattern.column_start[j + 1]; ++k) {
      lane_in(entries_[k], lane) = a[pattern.coefficient_of_entry[k]] * lane_in(scale_[j], lane) *
                                   lane_in(scale_[pattern.row_of_entry[k]], lane);
    }
  }
}

template <typename Number>
void SparseSystem<Number>::factor() {
  const SaddlePattern& pattern = *pattern_;
  Scratch scratch;
  auto* floored = scratch.take<Number>(pattern.size());
  auto* signs = scratch.take<Number>(pattern.size());
  for (std::size_t k = 0; k < pattern.size(); ++k) {
    const Index pivot = pattern.pivot_of[k];
    signs[pivot] = Number{} + (k < unknowns_ ? 1.0 : -1.0);
    floored[pivot] = k < unknowns_
                         ? diagonal_[pivot]
                         : -larger<Number>(-diagonal_[pivot], Number{} + least_inverse_weight);
  }
  factors_.resize(pattern.num_values);
  factor_saddle(pattern, pattern.top(), {floored, entries_.data()}, signs,
                scratch.take<Number>(pattern.size()), factors_.data());
}

template <typename Number>
void SparseSystem<Number>::solve(Number* values) {
  const SaddlePattern& pattern = *pattern_;
  const std::size_t total = pattern.size();
  Scratch scratch;
  auto* target = scratch.take<Number>(total);
  auto* missing = scratch.take<Number>(total);
  auto* goes_on = scratch.take<Number>(1);  // 1 in the lanes that are still refined, else 0
  const Number* scale = scale_.data();
  vectorised([=]<typename Wide>() {
    for (std::size_t k = 0; k < total; ++k) {
      values[k] = target[k] = values[k] * scale[k];
    }
  });
  const PivotSquares<Number> asked(pattern, unknowns_, target);
  solve_saddle(pattern, factors_.data(), values);
  std::array<Refinement, lanes_in<Number>> lanes;
  *goes_on = Number{} + 1.0;
  for (int pass = 0; pass < most_refinements; ++pass) {
    saddle_residual<Number>(pattern, pattern.top(), {diagonal_.data(), entries_.data()}, target,
                            values, missing, nullptr);
    const PivotSquares<Number> left(pattern, unknowns_, missing);
    const PivotSquares<Number> found(pattern, unknowns_, values);
    bool any_goes_on = false;
    for (std::size_t l = 0; l < lanes.size(); ++l) {
      const double size = lane_of(found.of_unknowns, l) + lane_of(asked.of_rows, l);
      const bool is_wanted = lane_in(*goes_on, l) != 0 &&
                             lanes[l].advance(pass, root_of_ratio(left.whole(l), asked.whole(l)),
                                              root_of_ratio(lane_of(left.of_rows, l), size));
      lane_in(*goes_on, l) = is_wanted ? 1 : 0;
      any_goes_on = any_goes_on || is_wanted;
    }
    if (!any_goes_on) {
      break;
    }
    solve_saddle(pattern, factors_.data(), missing);
    vectorised([=]<typename Wide>() {
      const Number share = *goes_on;
      for (std::size_t k = 0; k < total; ++k) {
        values[k] += share * missing[k];
      }
    });
  }
  residual_ = 0;
  for (const Refinement& lane : lanes) {
    residual_ = std::max({residual_, lane.residual, lane.breach});
  }
  vectorised([=]<typename Wide>() {
    for (std::size_t k = 0; k < total; ++k) {
      values[k] *= scale[k];
    }
  });
}

template class SparseSystem<double>;
template class SparseSystem<Four>;

}  // namespace netprox
