#pragma once

#include <netprox/problem.hpp>
#include <vector>

#include "framework/simd/vectors.hpp"

namespace netprox {

/// Products with the map u = L x + l of every member. Where L is nearly full, as a table of data
/// is, they use a dense copy of it.
class LiftedRows {
 public:
  /// The map must outlive this; x has `size` entries.
  LiftedRows(const Affine& map, std::size_t count, std::size_t size);

  /// u = L x + l.
  void apply(std::size_t member, const double* x, double* u) const;
  /// x += L' (weight * u).
  void add_transposed(std::size_t member, const double* weight, const double* u, double* x) const;
  /// hessian += L' diag(weight) L.
  void add_hessian(std::size_t member, const double* weight, double* hessian) const;

 private:
  MatrixView dense(std::size_t member) const;

  const Affine& map_;
  std::size_t size_;
  std::vector<double> dense_;  ///< for each member, or once for all; may be empty
};

}  // namespace netprox
