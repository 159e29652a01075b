// For functions of a symmetric matrix's eigenvalues. The prox takes the symmetric part of v, and
// applies a scalar prox to each of its eigenvalues.
#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "levels.hpp"
#include "view.hpp"

namespace netprox::plugin {

inline void require_square(Layout layout) {
  if (const std::size_t side = side_of(layout.size); side * side != layout.size) {
    throw std::invalid_argument("the argument must be a square matrix, row by row, but has " +
                                std::to_string(layout.size) + " entries");
  }
}

inline bool is_symmetric(Input x) {
  const auto square = view(x, side_of(x.size()));
  return is_finite(x) &&
         ((square - square.transpose()).array().abs() <= slack * largest_magnitude(x)).all();
}

/// One thread's decompositions, kept from call to call for their memory.
class Spectrum {
 public:
  static Spectrum& of_thread() {
    thread_local Spectrum spectrum;
    return spectrum;
  }

  double least_eigenvalue(std::span<const double> x) {
    symmetrise(x, matrix_);
    return solver_.compute(matrix_, Eigen::EigenvaluesOnly).eigenvalues()[0];
  }

  double greatest_eigenvalue(std::span<const double> x) {
    symmetrise(x, matrix_);
    return solver_.compute(matrix_, Eigen::EigenvaluesOnly).eigenvalues()[matrix_.rows() - 1];
  }

  /// Cuts the eigenvalues off at level_of(all of them, descending), which it returns.
  template <class Level>
  double cut(Input v, const Level& level_of, Output out) {
    symmetrise(v, matrix_);
    root_ = solver_.compute(matrix_).eigenvectors();
    const double level = level_of(solver_.eigenvalues().reverse());
    for (Eigen::Index j = 0; j < root_.cols(); ++j) {
      root_.col(j) *= std::sqrt(std::max(solver_.eigenvalues()[j] - level, 0.0));
    }
    product_.noalias() = root_ * root_.transpose();
    product_ = matrix_ - product_;
    matrix_ = product_.selfadjointView<Eigen::Lower>();
    store(matrix_, out);
    return level;
  }

  /// -inf unless x is positive definite.
  double log_determinant(std::span<const double> x) {
    symmetrise(x, matrix_);
    if (cholesky_.compute(matrix_).info() != Eigen::Success) {
      return -infinity;
    }
    const Matrix& factor = cholesky_.matrixLLT();
    return 2 * sum_of(factor.rows(), [&](std::size_t j) { return std::log(factor(j, j)); });
  }

  /// Replaces each eigenvalue e by map(e) >= 0. The result is symmetric to the bit.
  template <class Map>
  void transform(Input v, const Map& map, Output out) {
    symmetrise(v, matrix_);
    root_ = solver_.compute(matrix_).eigenvectors();
    for (Eigen::Index j = 0; j < root_.cols(); ++j) {
      root_.col(j) *= std::sqrt(map(solver_.eigenvalues()[j]));
    }
    product_.noalias() = root_ * root_.transpose();
    matrix_ = product_.selfadjointView<Eigen::Lower>();
    store(matrix_, out);
  }

 private:
  Matrix matrix_;
  Matrix root_;
  Matrix product_;
  Eigen::SelfAdjointEigenSolver<Matrix> solver_;
  Eigen::LLT<Matrix> cholesky_;
};

}  // namespace netprox::plugin
