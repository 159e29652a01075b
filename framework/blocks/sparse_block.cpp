// A lifted row is a coupling whose inverse weight is its step. With x scaled so that the diagonal
// part of the Hessian is I, and each row of C scaled to length 1, the prox solves
//   [I  C'] [x]   [ pull]
//   [C  -S] [y] = [-c   ].
// With S kept above a floor this has an L D L' factorisation in any order, even where equalities
// repeat one another; refinement then removes the floor's effect.

#include <Eigen/SparseCholesky>
#include <cmath>
#include <utility>

#include "framework/blocks/packed_block.hpp"
#include "framework/blocks/rules.hpp"
#include "framework/model/affine.hpp"
#include "framework/simd/vectors.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {
namespace {

constexpr double least_inverse_weight = 1e-10;

/// One member's scaled system and its factors.
class System {
 public:
  /// `diagonal` is the Hessian's; `inverse_weight` has a number for each row.
  void factor(const Affine& rows, std::size_t m, const std::vector<double>& diagonal,
              const std::vector<double>& inverse_weight) {
    const auto size = static_cast<int>(diagonal.size());
    const int total = size + static_cast<int>(rows.rows());
    std::vector<Eigen::Triplet<double>> upper;
    size_ = diagonal.size();
    scale_.resize(total);
    floor_.assign(total, 0.0);
    for (int k = 0; k < size; ++k) {
      scale_[k] = 1 / std::sqrt(diagonal[k]);
      upper.emplace_back(k, k, 1.0);
    }
    const double* a = rows.coefficients.of(m);
    for (int r = 0, at = size; at < total; ++r, ++at) {
      double square = inverse_weight[r];
      for (Index k = rows.row_start[r]; k < rows.row_start[r + 1]; ++k) {
        square += a[k] * a[k] / diagonal[rows.columns[k]];
      }
      scale_[at] = row_columns(rows, r).empty() ? 0 : 1 / std::sqrt(square);
      for (Index k = rows.row_start[r]; k < rows.row_start[r + 1]; ++k) {
        upper.emplace_back(rows.columns[k], at, a[k] * scale_[at] * scale_[rows.columns[k]]);
      }
      const double soft = inverse_weight[r] * scale_[at] * scale_[at];
      floor_[at] = std::max(0.0, least_inverse_weight - soft);
      upper.emplace_back(at, at, -soft - floor_[at]);
    }
    const bool first_time = matrix_.rows() == 0;
    matrix_.resize(total, total);
    matrix_.setFromTriplets(upper.begin(), upper.end());
    if (first_time) {
      ldlt_.analyzePattern(matrix_);
    }
    ldlt_.factorize(matrix_);
    if (ldlt_.info() != Eigen::Success) {
      throw BlockFailure(m, "the quadratic part of the cost could not be factored");
    }
    inverse_pivots_ = ldlt_.vectorD().cwiseInverse();
  }

  /// Overwrites the unscaled right-hand side with the unscaled solution.
  void solve(double* values) {
    const std::size_t total = scale_.size();
    Scratch scratch;
    double* target = scratch.take(total);
    double* missing = scratch.take(total);
    for (std::size_t k = 0; k < total; ++k) {
      missing[k] = target[k] = values[k] * scale_[k];
      values[k] = 0;
    }
    const double size = std::sqrt(dot(target, target, total));
    residual_ = 1;
    double breach = 1;
    for (int pass = 0; pass < 40 && size > 0 && std::max(residual_, breach) > 1e-14; ++pass) {
      add_solution(missing, values);
      subtract_product(target, values, missing);
      const double before = residual_;
      residual_ = std::sqrt(dot(missing, missing, total)) / size;
      const double breach_before = std::exchange(breach, breach_of_rows(target, values, missing));
      if (pass > 0 && residual_ > (residual_ < 1e-11 ? 0.5 : 0.999) * before &&
          !(breach < 0.5 * breach_before)) {
        break;
      }
    }
    residual_ = size > 0 ? std::max(residual_, breach) : 0;
    for (std::size_t k = 0; k < total; ++k) {
      values[k] *= scale_[k];
    }
  }

  double residual() const { return residual_; }

 private:
  /// The rows' part of the residual, beside x. At long steps the pull dwarfs both.
  double breach_of_rows(const double* target, const double* x, const double* missing) const {
    const std::size_t rows = scale_.size() - size_;
    const double size = dot(x, x, size_) + dot(target + size_, target + size_, rows);
    return size > 0 ? std::sqrt(dot(missing + size_, missing + size_, rows) / size) : 0;
  }

  void add_solution(const double* right, double* sum) const {
    Scratch scratch;
    Eigen::Map<Eigen::VectorXd> work(scratch.take(scale_.size()), matrix_.rows());
    const auto& order = ldlt_.permutationP().indices();
    for (Eigen::Index k = 0; k < work.size(); ++k) {
      work(order(k)) = right[k];
    }
    ldlt_.matrixL().solveInPlace(work);
    work.array() *= inverse_pivots_.array();
    ldlt_.matrixU().solveInPlace(work);
    for (Eigen::Index k = 0; k < work.size(); ++k) {
      sum[k] += work(order(k));
    }
  }

  /// missing = target - (the matrix without its floor) * x.
  void subtract_product(const double* target, const double* x, double* missing) const {
    const Eigen::Index total = matrix_.rows();
    Eigen::Map<Eigen::VectorXd> out(missing, total);
    out.noalias() = matrix_.selfadjointView<Eigen::Upper>() * Eigen::VectorXd::Map(x, total);
    for (Eigen::Index k = 0; k < total; ++k) {
      missing[k] = target[k] - missing[k] - floor_[k] * x[k];
    }
  }

  std::size_t size_ = 0;  ///< of x
  std::vector<double> scale_;
  std::vector<double> floor_;
  Eigen::SparseMatrix<double> matrix_;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Upper> ldlt_;
  Eigen::VectorXd inverse_pivots_;
  double residual_ = 0;
};

class SparseBlock final : public PackedBlock {
 public:
  explicit SparseBlock(Form sparse)
      : PackedBlock(std::move(sparse)),
        systems_(form().count),
        weights_(form().count * form().entries()) {
    // A lifted row on a single entry only adds to the diagonal.
    for (Index r = 0; r < form().lifted.rows(); ++r) {
      (row_columns(form().lifted, r).size() > 1 ? wide_rows_ : narrow_rows_).push_back(r);
    }
    rows_ =
        stack({form().couplings, pick_rows(form().lifted, wide_rows_, form().count)}, form().count);
  }

  double work() const override {
    return 100 + 20.0 * static_cast<double>(form().size + rows_.columns.size());
  }

  double residual() const override {
    double worst = 0;
    for (const System& system : systems_) {
      worst = std::max(worst, system.residual());
    }
    return worst;
  }

 private:
  void factor_packed(Range range, const double* step, bool /*per_entry*/) override {
    const std::size_t size = form().size;
    const Affine& lifted = form().lifted;
    for (std::size_t m = range.first; m < range.end(); ++m, step += form().entries()) {
      double* weight = &weights_[m * form().entries()];
      std::transform(step, step + form().entries(), weight, [](double s) { return 1 / s; });
      std::vector<double> diagonal(weight, weight + size);
      add_multiple(1, form().curvature.of(m), diagonal.data(), size);
      for (const Index r : narrow_rows_) {
        for (Index k = lifted.row_start[r]; k < lifted.row_start[r + 1]; ++k) {
          diagonal[lifted.columns[k]] +=
              weight[size + r] * std::pow(lifted.coefficients.of(m)[k], 2);
        }
      }
      std::vector<double> inverse_weight(form().inverse_weight.of(m),
                                         form().inverse_weight.of(m) + form().couplings.rows());
      for (const Index r : wide_rows_) {
        inverse_weight.push_back(step[size + r]);
      }
      systems_[m].factor(rows_, m, diagonal, inverse_weight);
    }
  }

  void prox_packed(Range range, const double* v, double* x,
                   const Multipliers* multipliers) override {
    const std::size_t size = form().size;
    const std::size_t entries = form().entries();
    Scratch scratch;
    double* values = scratch.take(size + rows_.rows());
    for (std::size_t i = 0, m = range.first; i < range.count;
         ++i, ++m, v += entries, x += entries) {
      right_hand_side(m, v, values);
      systems_[m].solve(values);
      std::copy_n(values, size, x);
      for (std::size_t r = 0; r < form().lifted.rows(); ++r) {
        x[size + r] = apply_row(form().lifted, m, r, x);
      }
      if (multipliers != nullptr) {
        std::copy_n(values + size, form().num_equalities,
                    multipliers->equalities + i * form().num_equalities);
      }
    }
  }

  void right_hand_side(std::size_t m, const double* v, double* values) const {
    const std::size_t size = form().size;
    const double* weight = &weights_[m * form().entries()];
    for (std::size_t k = 0; k < size; ++k) {
      values[k] = weight[k] * v[k] - form().slope.of(m)[k];
    }
    for (const Index r : narrow_rows_) {
      add_row(form().lifted, m, r, weight[size + r] * (v[size + r] - form().lifted.offset.of(m)[r]),
              values);
    }
    std::transform(rows_.offset.of(m), rows_.offset.of(m) + rows_.rows(), values + size,
                   std::negate<>());
    for (std::size_t k = 0; k < wide_rows_.size(); ++k) {
      values[size + form().couplings.rows() + k] += v[size + wide_rows_[k]];
    }
  }

  std::vector<Index> wide_rows_;
  std::vector<Index> narrow_rows_;
  Affine rows_;  ///< the couplings, then the wide lifted rows
  std::vector<System> systems_;
  std::vector<double> weights_;
};

}  // namespace

std::unique_ptr<Block> make_sparse_block(Form form) {
  return std::make_unique<SparseBlock>(std::move(form));
}

}  // namespace netprox
