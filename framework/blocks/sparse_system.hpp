#pragma once

#include <netprox/problem.hpp>
#include <vector>

#include "framework/linalg/saddle_pattern.hpp"
#include "framework/simd/lanes.hpp"
#include "framework/support/aligned_vector.hpp"

namespace netprox {

/// Solves [H C'; C -S] for diagonal H > 0 and S >= 0, where rows of C may repeat one another. A
/// `Number` is a double, or a Four for four such systems of one pattern.
template <typename Number>
class SparseSystem {
 public:
  /// The pattern must outlive it.
  SparseSystem(const SaddlePattern& pattern, std::size_t unknowns);

  /// Gives one lane the C of a member, H's diagonal, and S.
  void set(std::size_t lane, const Affine& rows, std::size_t member, const double* diagonal,
           const double* inverse_weight);
  /// Once every lane is set.
  void factor();

  /// Overwrites the right-hand side with the solution; both are in the order of the pivots.
  void solve(Number* values);
  /// The worst lane's, of the latest solve, relative to its right-hand side.
  double residual() const { return residual_; }

 private:
  using Numbers = std::vector<Number, AlignedAllocator<Number>>;

  const SaddlePattern* pattern_;
  std::size_t unknowns_;
  Numbers scale_;
  Numbers diagonal_;
  Numbers entries_;
  Numbers factors_;
  double residual_ = 0;
};

}  // namespace netprox
