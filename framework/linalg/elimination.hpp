#pragma once

#include <Eigen/Core>
#include <netprox/problem.hpp>
#include <span>
#include <vector>

namespace netprox {

/// Some rows of one member's map as a dense matrix [A, b].
Eigen::MatrixXd dense_rows(const Affine& map, std::size_t member, std::span<const Index> rows,
                           std::size_t size);

/// A largest independent set among the rows of A in [A, b], ascending. It is judged after scaling
/// rows and columns alike, so that units do not matter. Whether the others agree is left to the
/// verdict, which holds every row.
std::vector<Index> independent_rows(Eigen::MatrixXd rows);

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
