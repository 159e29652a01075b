// Functions of a symmetric matrix's eigenvalues. The prox takes the symmetric part of v, and
// applies a scalar prox to each of its eigenvalues.
#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "plugins/matrices/levels.hpp"
#include "plugins/matrices/view.hpp"
#include "plugins/numerics/neg_log.hpp"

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

struct NegLogDet {
  static constexpr auto name = "neg_log_det";
  static constexpr auto help = "-log det X, for x as a symmetric positive definite matrix X";

  static void check(Layout layout) { require_square(layout); }

  static double value(Input x) {
    return is_symmetric(x) ? -Spectrum::of_thread().log_determinant(x) : infinity;
  }

  static void prox(Input v, double step, Output out) {
    if (passes_on_nan(v, out)) {
      return;
    }
    Spectrum& spectrum = Spectrum::of_thread();
    spectrum.transform(v, [=](double e) { return prox_of_neg_log(e, step); }, out);
    // Rounding can swamp the least eigenvalue; a few units in the last place bring it back.
    for (double lift = 0x1p-52; lift < 1 && spectrum.log_determinant(out) == -infinity; lift *= 2) {
      for (std::size_t i = 0; i < out.size(); i += side_of(out.size()) + 1) {
        out[i] += lift * out[i];
      }
    }
  }
};

struct LambdaMax {
  static constexpr auto name = "lambda_max";
  static constexpr auto help = "the largest eigenvalue, for x as a symmetric matrix";

  static void check(Layout layout) { require_square(layout); }

  static double value(Input x) {
    return is_symmetric(x) ? Spectrum::of_thread().greatest_eigenvalue(x) : infinity;
  }

  static void prox(Input v, double step, Output out) {
    if (!passes_on_nan(v, out)) {
      Spectrum::of_thread().cut(
          v, [=](const auto& values) { return level_for_step(values, step); }, out);
    }
  }

  static double epigraph(Input v, double t, Output out) {
    return passes_on_nan(v, out)
               ? t
               : Spectrum::of_thread().cut(
                     v, [=](const auto& values) { return level_for_height(values, t); }, out);
  }
};

struct Psd {
  static constexpr auto name = "psd";
  static constexpr auto help = "the set where x, as a square matrix, is symmetric and semidefinite";
  static constexpr auto traits = NETPROX_SET;

  static void check(Layout layout) { require_square(layout); }

  static double value(Input x) {
    return indicator(is_symmetric(x) &&
                     Spectrum::of_thread().least_eigenvalue(x) >= -slack * norm(x));
  }

  static void prox(Input v, double /*step*/, Output out) {
    if (!passes_on_nan(v, out)) {
      Spectrum::of_thread().transform(v, [](double e) { return std::max(e, 0.0); }, out);
    }
  }
};

}  // namespace netprox::plugin
