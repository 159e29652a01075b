#include "framework/linalg/square_root.hpp"

#include <Eigen/SparseCholesky>
#include <cmath>
#include <optional>

#include "framework/linalg/eigen_pairs.hpp"
#include "framework/support/fast_paths.hpp"

namespace netprox {
namespace {

/// On a diagonal of ones, an eigenvalue this far below the largest is rounding error.
constexpr double rounded_eigenvalue = 1e-14;
/// Keeps the pivots of a singular matrix off 0, by as little as changes a 1.
constexpr double pivot_shift = 0x1p-51;
/// A smaller or fuller matrix gains nothing from sparse rows.
constexpr std::size_t least_sparse_side = 200;
constexpr std::size_t places_for_a_sparse_entry = 20;

Squares by_eigenvectors(const std::vector<MatrixEntry>& p, std::size_t size) {
  std::vector<double> dense(size * size);
  for (const MatrixEntry& entry : p) {
    dense[entry.row * size + entry.column] += entry.value;
  }
  const EigenPairs pairs = eigen_pairs(dense.data(), size);
  Squares squares;
  for (std::size_t r = 0; r < size; ++r) {
    if (pairs.values[r] > rounded_eigenvalue * pairs.values.back()) {
      for (std::size_t k = 0; k < size; ++k) {
        squares.rows.push_back({squares.weights.size(), k, pairs.vectors[r * size + k]});
      }
      squares.weights.push_back(pairs.values[r]);
    }
  }
  return squares;
}

/// The columns of L, from P = L D L'. Without pivoting that can fail on a singular matrix, which
/// shows in a pivot lost to rounding whose column still weighs something.
std::optional<Squares> by_elimination(const std::vector<MatrixEntry>& p, std::size_t size) {
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(p.size());
  for (const MatrixEntry& entry : p) {
    entries.emplace_back(entry.row, entry.column, entry.value);
  }
  const auto side = static_cast<Eigen::Index>(size);
  Eigen::SparseMatrix<double> matrix(side, side);
  matrix.setFromTriplets(entries.begin(), entries.end());
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> ldlt;
  ldlt.setShift(pivot_shift).compute(matrix);
  if (ldlt.info() != Eigen::Success) {
    return std::nullopt;
  }
  const Eigen::SparseMatrix<double>& lower = ldlt.matrixL().nestedExpression();
  const Eigen::VectorXd pivots = ldlt.vectorD();
  const auto entry_at = [&](Eigen::Index pivot) {
    return static_cast<std::size_t>(ldlt.permutationPinv().indices()(pivot));
  };
  const double noise = rounded_eigenvalue * static_cast<double>(size);
  Squares squares;
  for (Eigen::Index c = 0; c < side; ++c) {
    const bool is_kept = pivots(c) > noise;
    double length = 1;
    for (Eigen::SparseMatrix<double>::InnerIterator below(lower, c); below; ++below) {
      length += below.value() * below.value();
      if (is_kept) {
        squares.rows.push_back({squares.weights.size(), entry_at(below.row()), below.value()});
      }
    }
    if (is_kept) {
      squares.rows.push_back({squares.weights.size(), entry_at(c), 1});
      squares.weights.push_back(pivots(c));
    } else if (!(std::abs(pivots(c)) * length <= 100 * noise)) {
      return std::nullopt;
    }
  }
  return squares;
}

}  // namespace

Squares as_squares(const std::vector<MatrixEntry>& p, std::size_t size) {
  std::vector<double> diagonal(size);
  bool is_diagonal = true;
  for (const MatrixEntry& entry : p) {
    diagonal[entry.row] += entry.row == entry.column ? entry.value : 0;
    is_diagonal = is_diagonal && (entry.row == entry.column || entry.value == 0);
  }
  if (is_diagonal) {
    Squares squares;
    for (std::size_t k = 0; k < size; ++k) {
      if (diagonal[k] > 0) {
        squares.rows.push_back({squares.weights.size(), k, 1});
        squares.weights.push_back(diagonal[k]);
      }
    }
    return squares;
  }
  // With ones on the diagonal, small eigenvalues are rounding rather than a matter of units.
  const auto root = [&](std::size_t k) { return std::sqrt(std::max(diagonal[k], 0.0)); };
  std::vector<MatrixEntry> scaled;
  for (const MatrixEntry& entry : p) {
    if (const double scale = root(entry.row) * root(entry.column); scale > 0 && entry.value != 0) {
      scaled.push_back({entry.row, entry.column, entry.value / scale});
    }
  }
  std::optional<Squares> sparse;
  if (size >= least_sparse_side && places_for_a_sparse_entry * scaled.size() <= size * size &&
      is_on(FastPath::sparse_root)) {
    sparse = by_elimination(scaled, size);
  }
  Squares squares = sparse ? std::move(*sparse) : by_eigenvectors(scaled, size);
  for (MatrixEntry& entry : squares.rows) {
    entry.value *= root(entry.column);
  }
  return squares;
}

}  // namespace netprox
