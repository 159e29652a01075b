// quad_form: x' P x, for a semidefinite matrix P.
#pragma once

#include <Eigen/SparseCholesky>

#include "symmetric.hpp"

namespace netprox::plugin {

/// Solves (2 P + T^-1) x = T^-1 v for T = diag(steps).
///
/// Added to a singular P, the T^-1 of a long step would be lost to rounding. So elimination first
/// finds a basis W with W' P W = D, diagonal and exactly 0 on the null space; then x = W z, where
/// (2 D + W' T^-1 W) z = W' T^-1 v.
class QuadraticProx {
 public:
  void solve(std::span<const double> p, Input v, Steps steps, Output out) {
    if (!is_factored_for(p, v.size(), steps)) {
      factor(p, v.size(), steps);
    }
    right_ = view(v, 1);
    z_.noalias() = weighted_ * right_;
    cholesky_.solveInPlace(z_);
    right_.noalias() = basis_ * z_;
    store(right_, out);
  }

 private:
  bool is_factored_for(std::span<const double> p, std::size_t size, Steps steps) const {
    bool is_same = std::ranges::equal(p, p_);
    for (std::size_t j = 0; is_same && j < size; ++j) {
      is_same = steps[j] == steps_[j];
    }
    return is_same;
  }

  void factor(std::span<const double> p, std::size_t size, Steps steps) {
    p_.clear();
    steps_.resize(static_cast<Eigen::Index>(size));
    for (std::size_t j = 0; j < size; ++j) {
      steps_[j] = steps[j];
    }
    symmetrise(p, rest_);
    diagonalise();
    weighted_ = basis_.transpose() * steps_.cwiseInverse().asDiagonal();
    rest_.noalias() = weighted_ * basis_;
    rest_.diagonal() += 2 * pivots_;
    cholesky_.compute(rest_);
    p_.assign(p.begin(), p.end());
  }

  /// Pivots on the largest step * P_jj, which keeps W well conditioned in the steps' metric. Unlike
  /// Eigen's LDLT, it drops a pivot that is rounding error relative to its own first size.
  void diagonalise() {
    const Eigen::Index size = rest_.rows();
    noise_ = rest_.diagonal().cwiseAbs() * (0x1p-50 * static_cast<double>(size));
    basis_.setIdentity(size, size);
    pivots_.setZero(size);
    for (Eigen::Index k = next_pivot(); k >= 0; k = next_pivot()) {
      pivots_[k] = rest_(k, k);
      for (Eigen::Index j = 0; j < size; ++j) {
        if (pivots_[j] == 0 && rest_(k, j) != 0) {
          const double multiple = rest_(k, j) / pivots_[k];
          rest_.col(j) -= multiple * rest_.col(k);
          basis_.col(j) -= multiple * basis_.col(k);
        }
      }
    }
  }

  Eigen::Index next_pivot() const {
    Eigen::Index best = -1;
    double best_size = 0;
    for (Eigen::Index j = 0; j < rest_.rows(); ++j) {
      if (pivots_[j] == 0 && rest_(j, j) > noise_[j] && rest_(j, j) * steps_[j] > best_size) {
        best = j;
        best_size = rest_(j, j) * steps_[j];
      }
    }
    return best;
  }

  std::vector<double> p_;  // with steps_, what the factors are for
  Eigen::VectorXd steps_;
  Eigen::VectorXd noise_;
  Eigen::VectorXd pivots_;
  Matrix rest_;
  Matrix basis_;
  Matrix weighted_;
  Matrix right_;
  Matrix z_;
  Eigen::LLT<Matrix> cholesky_;
};

/// Only the symmetric part of P counts in x' P x.
struct QuadForm {
  static constexpr auto name = "quad_form";
  static constexpr auto help = "x' P x, for a semidefinite matrix P";
  static constexpr auto traits = NETPROX_NONNEGATIVE;
  static constexpr Parameter parameters[] = {{"P", std::nullopt, true}};
  std::span<const double> p;

  void check(Layout layout) const {
    if (p.size() != layout.size * layout.size) {
      const std::string side = std::to_string(layout.size);
      throw std::invalid_argument("P must be " + side + " x " + side +
                                  " to match the argument, but has " + std::to_string(p.size()) +
                                  " entries");
    }
    require(is_finite(p), "each entry of P must be finite", largest_magnitude(p));
    if (!is_semidefinite()) {
      throw std::invalid_argument(
          "P must be positive semidefinite for the function to be convex, but has the eigenvalue " +
          to_text(Spectrum::of_thread().least_eigenvalue(p)));
    }
  }

  double value(Input x) const {
    const std::size_t size = x.size();
    const auto row = [&](std::size_t i) {
      return x[i] * sum_of(size, [&](std::size_t j) { return p[i * size + j] * x[j]; });
    };
    return std::max(sum_of(size, row), 0.0);
  }

  void prox(Input v, Steps steps, Output out) const {
    thread_local QuadraticProx solver;
    solver.solve(p, v, steps, out);
  }

  void quadratic(Layout layout, Emit emit) const {
    for (std::size_t i = 0; i < layout.size; ++i) {
      for (std::size_t j = 0; j < layout.size; ++j) {
        const double entry = p[i * layout.size + j] / 2 + p[j * layout.size + i] / 2;
        if (entry != 0) {
          emit(i, j, entry);
        }
      }
    }
  }

 private:
  /// Allows each diagonal entry an error relative to itself, so the units of x do not matter.
  bool is_semidefinite() const {
    Matrix lifted;
    symmetrise(p, lifted);
    const double floor = 0x1p-50 * largest_magnitude(p) + std::numeric_limits<double>::min();
    lifted.diagonal().array() += 1e-10 * lifted.diagonal().array().abs() + floor;
    constexpr Eigen::Index places_for_a_sparse_entry = 20;
    if (places_for_a_sparse_entry * (lifted.array() != 0).count() > lifted.size()) {
      return Eigen::LLT<Matrix>(lifted).info() == Eigen::Success;
    }
    using Sparse = Eigen::SparseMatrix<double>;
    return Eigen::SimplicialLLT<Sparse>(Sparse(lifted.sparseView())).info() == Eigen::Success;
  }
};

}  // namespace netprox::plugin
