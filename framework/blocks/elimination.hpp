#pragma once

#include <Eigen/Core>
#include <netprox/problem.hpp>
#include <span>
#include <vector>

namespace netprox {

/// Some rows of one member's map as a dense matrix [A, b].
Eigen::MatrixXd dense_rows(const Affine& map, std::size_t member, std::span<const Index> rows,
                           std::size_t size);

struct RowRank {
  std::vector<Index> independent;  ///< ascending
  bool is_consistent = true;       ///< whether A x + b = 0 has a solution
};

/// For rows [A, b], judged after scaling rows and columns alike, so that units do not matter.
RowRank row_rank(Eigen::MatrixXd rows);

/// The solutions of independent equalities A x + b = 0, as point + directions * t.
struct AffineSet {
  Eigen::VectorXd point;
  Eigen::MatrixXd directions;
  Eigen::MatrixXd to_multipliers;  ///< takes a gradient A' y to y
};

/// Eliminates the entries that weigh most once multiplied by `scale`, which keeps the remaining
/// problem as well conditioned as the scaled one.
AffineSet eliminate(const Eigen::MatrixXd& rows, const Eigen::VectorXd& scale);

}  // namespace netprox
