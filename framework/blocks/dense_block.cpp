// With the lifted entries u = L x + l put in, the quadratic has the Hessian
//   H = diag(1 / step + curvature) + C' C / inverse_weight + L' L / step_u.
// On the equalities' solutions x0 + N t its inverse is K = N (N' H N)^-1 N' = G G'.

#include <Eigen/Cholesky>

#include "framework/blocks/packed_block.hpp"
#include "framework/blocks/plugin_call.hpp"
#include "framework/blocks/rules.hpp"
#include "framework/linalg/eigen_pairs.hpp"
#include "framework/linalg/elimination.hpp"
#include "framework/linalg/lifted_rows.hpp"
#include "framework/model/affine.hpp"
#include "framework/simd/vectors.hpp"
#include "framework/support/fast_paths.hpp"

namespace netprox {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

MatrixView view_of(const MatrixXd& matrix) {
  return {matrix.data(), static_cast<std::size_t>(matrix.rows()),
          static_cast<std::size_t>(matrix.cols())};
}

class DenseBlock final : public PackedBlock {
 public:
  explicit DenseBlock(Form dense)
      : PackedBlock(std::move(dense)),
        size_(static_cast<Eigen::Index>(form().size)),
        lifted_(form().lifted, form().count, form().size),
        members_(form().count) {
    const Affine& couplings = form().couplings;
    const bool shared = couplings.coefficients.is_shared() && couplings.offset.is_shared();
    const std::vector<Index> equalities = index_range(0, form().num_equalities);
    for (std::size_t m = 0; m < members_.size() && !equalities.empty(); ++m) {
      members_[m].equalities =
          shared && m > 0 ? members_[0].equalities
                          : independent_rows(dense_rows(couplings, m, equalities, form().size));
    }
  }

  double work() const override {
    return 40 + static_cast<double>(form().size * form().size + 2 * form().lifted.columns.size());
  }

  /// Steps that fall short would make a slope look flat; a sum of squares has none.
  double residual() const override {
    const bool may_slope = form().has_diagonal || form().function || form().lifted.rows() > 0;
    return may_slope && std::ranges::any_of(members_, &Member::falls_short) ? 1 : 0;
  }

 private:
  /// The quadratic as x' H x / 2 + gradient . x, where v is 0.
  struct Quadratic {
    MatrixXd hessian;
    VectorXd gradient;

    void add_square(const Affine& map, std::size_t m, std::size_t row, double weight) {
      const double* a = map.coefficients.of(m);
      for (Index j = map.row_start[row]; j < map.row_start[row + 1]; ++j) {
        add_row(map, m, row, weight * a[j], hessian.col(map.columns[j]).data());
      }
      add_row(map, m, row, weight * map.offset.of(m)[row], gradient.data());
    }
  };

  struct Member {
    std::vector<Index> equalities;  ///< the independent ones
    bool falls_short = false;       ///< its prox takes far shorter steps than it was given
    VectorXd weight;                ///< 1 / step, for x and u
    MatrixXd root;                  ///< G
    VectorXd origin;                ///< p where v is 0
    // In M's eigenvectors V:
    MatrixXd turned;     ///< (V' A)'
    VectorXd offset;     ///< V' b
    VectorXd metric;     ///< M's eigenvalues
    MatrixXd direction;  ///< K A' V M^-1
    /// Kept where there are more squares than unknowns, so that they outweigh a factorisation.
    std::unique_ptr<const Quadratic> fixed;
  };

  /// The part that no step changes.
  Quadratic fixed_quadratic(std::size_t m) const {
    Quadratic q{MatrixXd::Zero(size_, size_), VectorXd::Map(form().slope.of(m), size_)};
    q.hessian.diagonal() = VectorXd::Map(form().curvature.of(m), size_);
    for (std::size_t r = form().num_equalities; r < form().couplings.rows(); ++r) {
      q.add_square(form().couplings, m, r, 1 / form().inverse_weight.of(m)[r]);
    }
    return q;
  }

  Quadratic quadratic(std::size_t m) const {
    const VectorXd& weight = members_[m].weight;
    Quadratic q = members_[m].fixed ? *members_[m].fixed : fixed_quadratic(m);
    q.hessian.diagonal() += weight.head(size_);
    lifted_.add_hessian(m, weight.data() + size_, q.hessian.data());
    lifted_.add_transposed(m, weight.data() + size_, form().lifted.offset.of(m), q.gradient.data());
    return q;
  }

  AffineSet affine_set(std::size_t m, const MatrixXd& hessian) const {
    const std::vector<Index>& rows = members_[m].equalities;
    const VectorXd scale = hessian.diagonal().cwiseSqrt().cwiseInverse();
    if (rows.empty()) {
      return {VectorXd::Zero(size_), scale.asDiagonal(), {}};
    }
    return eliminate(dense_rows(form().couplings, m, rows, form().size), scale);
  }

  void factor_packed(Range range, const double* step, bool /*per_entry*/) override {
    const auto entries = static_cast<Eigen::Index>(form().entries());
    for (std::size_t m = range.first; m < range.end(); ++m, step += entries) {
      Member& member = members_[m];
      member.weight = VectorXd::Map(step, entries).cwiseInverse();
      if (!member.fixed && form().couplings.rows() - form().num_equalities > form().size) {
        member.fixed = std::make_unique<const Quadratic>(fixed_quadratic(m));
      }
      Quadratic q = quadratic(m);
      member.falls_short = false;
      for (Eigen::Index k = 0; k < size_; ++k) {
        member.falls_short |= keep_step_visible(member.weight(k), q.hessian(k, k));
      }
      const AffineSet set = affine_set(m, q.hessian);
      const Eigen::LLT<MatrixXd> cholesky(set.directions.transpose() * q.hessian * set.directions);
      if (cholesky.info() != Eigen::Success) {
        throw BlockFailure(m, "the quadratic part of the cost could not be factored");
      }
      MatrixXd root = set.directions.transpose();
      cholesky.matrixL().solveInPlace(root);
      member.root = root.transpose();
      member.origin = set.point - member.root * (root * (q.hessian * set.point + q.gradient));
      if (form().function) {
        factor_function(m);
      }
    }
  }

  void factor_function(std::size_t m) {
    Member& member = members_[m];
    const Affine& map = form().function->map;
    const auto rows = static_cast<Eigen::Index>(map.rows());
    const MatrixXd a = dense_rows(map, m, index_range(0, map.rows()), form().size);
    const MatrixXd half = a.leftCols(size_) * member.root;
    const MatrixXd metric = half * half.transpose();
    const EigenPairs pairs = eigen_pairs(metric.data(), map.rows());
    const MatrixXd turn = MatrixXd::Map(pairs.vectors.data(), rows, rows);
    const MatrixXd turned_half = half.transpose() * turn;
    member.turned = a.leftCols(size_).transpose() * turn;
    member.offset = turn.transpose() * a.col(size_);
    member.metric = turned_half.colwise().squaredNorm().transpose();
    member.direction = member.root * turned_half * member.metric.cwiseInverse().asDiagonal();
  }

  void prox_packed(Range range, const double* v, double* x,
                   const Multipliers* multipliers) override {
    const std::size_t entries = form().entries();
    const std::size_t rows = form().function ? form().function->map.rows() : 0;
    Scratch scratch;
    double* pull = scratch.take(range.count * form().size);
    double* move = scratch.take(range.count * rows);
    double* t = scratch.take(form().size);
    for (std::size_t i = 0; i < range.count; ++i) {
      minimise_quadratic(range.first + i, v + i * entries, pull + i * form().size, t,
                         x + i * entries);
    }
    if (form().function) {
      add_function(range, x, move);
    }
    for (std::size_t i = 0, m = range.first; i < range.count; ++i, ++m) {
      double* own = x + i * entries;
      lifted_.apply(m, own, own + form().size);
      if (multipliers != nullptr) {
        find_multipliers(m, pull + i * form().size, own, move + i * rows,
                         {multipliers->equalities + i * form().num_equalities,
                          multipliers->function + i * rows});
      }
    }
  }

  /// p = origin + K pull, with pull = v / step + L' v_u / step_u.
  void minimise_quadratic(std::size_t m, const double* v, double* pull, double* t,
                          double* p) const {
    const Member& member = members_[m];
    const double* weight = member.weight.data();
    const std::size_t size = form().size;
    for (std::size_t k = 0; k < size; ++k) {
      pull[k] = weight[k] * v[k];
      p[k] = member.origin.data()[k];
    }
    lifted_.add_transposed(m, weight + size, v + size, pull);
    transposed_product(view_of(member.root), pull, t);
    add_product(view_of(member.root), t, p);
  }

  /// x = p + K A' M^-1 move, where move = u - r.
  void add_function(Range range, double* x, double* move) const {
    const Term& term = *form().function;
    const std::size_t rows = term.map.rows();
    Scratch scratch;
    double* r = scratch.take(range.count * rows);
    double* step = scratch.take(range.count * rows);
    for (std::size_t i = 0, m = range.first; i < range.count; ++i, ++m) {
      transposed_product(view_of(members_[m].turned), x + i * form().entries(), r + i * rows);
      for (std::size_t k = 0; k < rows; ++k) {
        r[i * rows + k] += members_[m].offset.data()[k];
        step[i * rows + k] = weight_of(term, m) * members_[m].metric.data()[k];
      }
    }
    PluginCall(term, range).prox(r, step, true, move);
    add_multiple(-1, r, move, range.count * rows);
    for (std::size_t i = 0; i < range.count; ++i) {
      add_product(view_of(members_[range.first + i].direction), move + i * rows,
                  x + i * form().entries());
    }
  }

  /// From H x + gradient - pull + A' y + E' y_E = 0. A named function has one row, so V is 1.
  void find_multipliers(std::size_t m, const double* pull, const double* x, const double* move,
                        const Multipliers& out) const {
    const Member& member = members_[m];
    const Quadratic q = quadratic(m);
    VectorXd rest = VectorXd::Map(pull, size_) - q.hessian * VectorXd::Map(x, size_) - q.gradient;
    for (Eigen::Index k = 0; k < member.metric.size(); ++k) {
      out.function[k] = -move[k] / member.metric(k);
      rest -= out.function[k] * member.turned.col(k);
    }
    std::fill_n(out.equalities, form().num_equalities, 0.0);
    const MatrixXd to_multipliers = affine_set(m, q.hessian).to_multipliers;
    for (Eigen::Index k = 0; k < to_multipliers.rows(); ++k) {
      out.equalities[member.equalities[k]] = to_multipliers.row(k).dot(rest);
    }
  }

  Eigen::Index size_;
  LiftedRows lifted_;
  std::vector<Member> members_;
};

}  // namespace

bool keep_step_visible(double& weight, double& diagonal) {
  constexpr double least_share = 1e-14;
  constexpr double far_shorter = 10;
  const double lacking = std::max(0.0, least_share * diagonal - weight);
  const bool falls_short = lacking > far_shorter * weight;
  weight += lacking;
  diagonal += lacking;
  return falls_short;
}

bool fills_dense_matrix(std::size_t size, std::size_t coefficients) {
  constexpr std::size_t always_dense = 48;
  constexpr std::size_t entries_for_a_coefficient = 8;
  return size <= always_dense || size * size <= entries_for_a_coefficient * coefficients;
}

bool suits_dense(const Form& form) {
  const std::size_t stored = form.couplings.columns.size() + form.lifted.columns.size() +
                             (form.function ? form.function->map.columns.size() : 0);
  if (!fills_dense_matrix(form.size, stored)) {
    return false;
  }
  if (!form.function || form.function->map.rows() == 1) {
    return true;
  }
  const Function& function = *form.function->function;
  return function.is_rotation_invariant() && function.takes_step_per_entry() &&
         form.function->multiplier.empty() && form.function->map.rows() <= form.size;
}

Metric dense_metric(const Form& form, std::size_t member) {
  const Affine& map = form.function->map;
  const MatrixXd equalities =
      dense_rows(form.couplings, member, index_range(0, form.num_equalities), form.size);
  MatrixXd all(form.num_equalities + map.rows(), form.size + 1);
  all.topRows(equalities.rows()) = equalities;
  all.bottomRows(all.rows() - equalities.rows()) =
      dense_rows(map, member, index_range(0, map.rows()), form.size);
  const std::size_t rank = independent_rows(equalities).size();
  return independent_rows(all).size() == rank + map.rows() ? Metric::general : Metric::singular;
}

std::unique_ptr<Block> make_dense_block(Form form) {
  if (suits_small_dense(form) && is_on(FastPath::lanes)) {
    return make_small_dense_block(std::move(form));
  }
  return std::make_unique<DenseBlock>(std::move(form));
}

}  // namespace netprox
