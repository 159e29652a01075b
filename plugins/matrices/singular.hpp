// For functions of the singular values of x, as a matrix row by row.
#pragma once

#include <Eigen/SVD>

#include "levels.hpp"
#include "view.hpp"

namespace netprox::plugin {

inline void check_rows(double rows, Layout layout) {
  require(rows >= 1 && rows == std::floor(rows), "rows must be a whole number, at least 1", rows);
  if (std::fmod(static_cast<double>(layout.size), rows) != 0) {
    throw std::invalid_argument("rows must divide the " + std::to_string(layout.size) +
                                " entries, but is " + to_text(rows));
  }
}

/// One thread's decomposition, kept from call to call for its memory.
class Singular {
 public:
  /// With the vectors too, where `is_to_change`.
  static Singular& of(Input x, double rows, [[maybe_unused]] bool is_to_change) {
    thread_local Singular own;
    own.matrix_ = view(x, static_cast<std::size_t>(rows));
#if EIGEN_VERSION_AT_LEAST(5, 0, 0)
    own.svd_.compute(own.matrix_);
#else
    own.svd_.compute(own.matrix_, is_to_change ? with_vectors : 0);
#endif
    return own;
  }

  /// Descending.
  const Eigen::VectorXd& values() const { return svd_.singularValues(); }

  template <class Values>
  void store_with(const Values& values, Output out) {
    left_ = svd_.matrixU() * values.matrix().asDiagonal();
    matrix_.noalias() = left_ * svd_.matrixV().transpose();
    store(matrix_, out);
  }

 private:
  Matrix matrix_;
  Matrix left_;
  static constexpr int with_vectors = Eigen::ComputeThinU | Eigen::ComputeThinV;
#if EIGEN_VERSION_AT_LEAST(5, 0, 0)
  Eigen::JacobiSVD<Matrix, with_vectors> svd_;
#else
  Eigen::JacobiSVD<Matrix> svd_;
#endif
};

}  // namespace netprox::plugin
