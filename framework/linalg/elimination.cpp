#include "framework/linalg/elimination.hpp"

#include <Eigen/LU>
#include <algorithm>

namespace netprox {

using Eigen::MatrixXd;
using Eigen::VectorXd;

namespace {

double or_one(double size) { return size > 0 ? size : 1; }

}  // namespace

MatrixXd dense_rows(const Affine& map, std::size_t member, std::span<const Index> rows,
                    std::size_t size) {
  MatrixXd dense = MatrixXd::Zero(std::ssize(rows), static_cast<Eigen::Index>(size + 1));
  for (Eigen::Index i = 0; i < dense.rows(); ++i) {
    for (Index k = map.row_start[rows[i]]; k < map.row_start[rows[i] + 1]; ++k) {
      dense(i, map.columns[k]) = map.coefficients.of(member)[k];
    }
    dense(i, dense.cols() - 1) = map.offset.of(member)[rows[i]];
  }
  return dense;
}

std::vector<Index> independent_rows(MatrixXd rows) {
  const Eigen::Index size = rows.cols() - 1;
  if (rows.rows() == 0 || size == 0) {
    return {};
  }
  for (int pass = 0; pass < 6; ++pass) {
    for (Eigen::Index r = 0; r < rows.rows(); ++r) {
      const double largest = rows.row(r).head(size).cwiseAbs().maxCoeff();
      // A row with no variable is the compiler's to judge.
      rows.row(r) *= largest > 0 ? 1 / std::sqrt(largest) : 0;
    }
    for (Eigen::Index c = 0; c < size; ++c) {
      rows.col(c) /= std::sqrt(or_one(rows.col(c).cwiseAbs().maxCoeff()));
    }
  }
  Eigen::FullPivLU<MatrixXd> lu(rows.leftCols(size));
  lu.setThreshold(1e-12);
  std::vector<Index> independent;
  for (Eigen::Index r = 0; r < rows.rows(); ++r) {
    if (lu.permutationP().indices()(r) < lu.rank()) {
      independent.push_back(static_cast<Index>(r));
    }
  }
  return independent;
}

AffineSet eliminate(const MatrixXd& rows, const VectorXd& scale) {
  const Eigen::Index size = scale.size();
  const Eigen::Index rank = rows.rows();
  MatrixXd scaled = rows.leftCols(size) * scale.asDiagonal();
  const VectorXd row_scale = scaled.cwiseAbs().rowwise().maxCoeff().cwiseInverse();
  scaled = row_scale.asDiagonal() * scaled;

  // P A Q = L [U1 U2]: the first `rank` entries of Q' x follow from the others.
  const Eigen::FullPivLU<MatrixXd> lu(scaled);
  const MatrixXd square = lu.matrixLU().leftCols(rank);
  MatrixXd inverse = lu.permutationP() * MatrixXd(row_scale.asDiagonal());
  square.triangularView<Eigen::UnitLower>().solveInPlace(inverse);
  square.triangularView<Eigen::Upper>().solveInPlace(inverse);
  MatrixXd dependence = lu.matrixLU().rightCols(size - rank);
  if (rank < size) {  // Eigen takes the address of the first entry
    square.triangularView<Eigen::Upper>().solveInPlace(dependence);
  }

  AffineSet set{VectorXd::Zero(size), MatrixXd::Zero(size, size - rank),
                MatrixXd::Zero(rank, size)};
  for (Eigen::Index k = 0; k < size; ++k) {
    const Eigen::Index entry = lu.permutationQ().indices()(k);
    if (k < rank) {
      set.point(entry) = -scale(entry) * inverse.row(k).dot(rows.col(size));
      set.directions.row(entry) = -scale(entry) * dependence.row(k);
      set.to_multipliers.col(entry) = scale(entry) * inverse.row(k).transpose();
    } else {
      set.directions(entry, k - rank) = scale(entry);
    }
  }
  return set;
}

}  // namespace netprox
