// A = [X, multiples of I], so M = sigma I + B B' with B = X D^(1/2). In the left singular vectors U
// of B, and one more coordinate for all that is orthogonal to them, M is diagonal; a function of
// the norm alone does not notice the turn. No matrix larger than B's smaller side is formed.

#include <cmath>

#include "framework/blocks/column_runs.hpp"
#include "framework/blocks/eigen_pairs.hpp"
#include "framework/blocks/packed_block.hpp"
#include "framework/blocks/plugin_call.hpp"
#include "framework/blocks/rules.hpp"
#include "framework/blocks/vectors.hpp"
#include "framework/model/affine.hpp"

namespace netprox {
namespace {

/// The left singular vectors of X D^(1/2), from the smaller Gram matrix. For a tall X they are
/// X W, and only W is kept.
class Basis {
 public:
  explicit Basis(ColumnRuns matrix)
      : x_(std::move(matrix)),
        tall_(x_.rows().size() > x_.columns().size()),
        side_(std::min(x_.rows().size(), x_.columns().size())) {}

  const ColumnRuns& matrix() const { return x_; }
  std::size_t rank() const { return squares_.size(); }
  double singular_square(std::size_t k) const { return scale_ * squares_[k]; }

  /// Decomposes again only where the entries of d have changed relative to each other.
  void set_scaling(std::vector<double> d) {
    scale_ = d.empty() || d_.empty() ? 1 : d[0] / d_[0];
    const auto in_proportion = [&](double now, double then) {
      return std::abs(now - scale_ * then) <= 1e-13 * now;
    };
    if (!std::equal(d.begin(), d.end(), d_.begin(), d_.end(), in_proportion)) {
      d_ = std::move(d);
      scale_ = 1;
      decompose();
    }
  }

  /// c = U' r.
  void project(const double* r, double* c) const {
    Scratch scratch;
    if (tall_) {
      double* shorter = scratch.take(side_);
      x_.multiply_transposed(r, shorter);
      r = shorter;
    }
    for (std::size_t k = 0; k < rank(); ++k) {
      c[k] = dot(&vectors_[k * side_], r, side_);
    }
  }

  /// r = U c.
  void expand(const double* c, double* r) const {
    Scratch scratch;
    double* sum = tall_ ? scratch.take(side_) : r;
    std::fill_n(sum, side_, 0.0);
    // Backwards, since project has just left the last vectors in the cache.
    for (std::size_t k = rank(); k-- > 0;) {
      add_multiple(c[k], &vectors_[k * side_], sum, side_);
    }
    if (tall_) {
      x_.multiply(sum, r);
    }
  }

 private:
  std::vector<double> gram() const {
    std::vector<double> result(side_ * side_);
    std::vector<double> unit(side_);
    std::vector<double> longer(std::max(x_.rows().size(), x_.columns().size()));
    for (std::size_t j = 0; j < side_; unit[j++] = 0) {
      double* column = &result[j * side_];
      unit[j] = 1;
      if (tall_) {
        x_.multiply(unit.data(), longer.data());
        x_.multiply_transposed(longer.data(), column);
        for (std::size_t k = 0; k < side_; ++k) {
          column[k] *= std::sqrt(d_[j]) * std::sqrt(d_[k]);
        }
      } else {
        x_.multiply_transposed(unit.data(), longer.data());
        std::transform(longer.begin(), longer.end(), d_.begin(), longer.begin(),
                       std::multiplies<>());
        x_.multiply(longer.data(), column);
      }
    }
    return result;
  }

  void decompose() {
    const EigenPairs pairs = eigen_pairs(gram().data(), side_);
    squares_.clear();
    vectors_.clear();
    for (std::size_t k = 0; k < side_; ++k) {
      const double square = pairs.values[k];
      if (square > 1e-14 * pairs.values.back()) {
        squares_.push_back(square);
        for (std::size_t j = 0; j < side_; ++j) {
          vectors_.push_back(pairs.vectors[k * side_ + j] *
                             (tall_ ? std::sqrt(d_[j] / square) : 1.0));
        }
      }
    }
  }

  ColumnRuns x_;
  bool tall_;
  std::size_t side_;
  std::vector<double> d_;
  double scale_ = 1;  ///< of the present D against d_
  std::vector<double> squares_;
  std::vector<double> vectors_;
};

/// The entries that are not in an identity field.
std::vector<bool> other_entries(const Form& form) {
  const std::vector<bool> identity = identity_fields(form);
  std::vector<bool> other;
  for (std::size_t f = 0; f < identity.size(); ++f) {
    other.insert(other.end(), form.fields[f], !identity[f]);
  }
  return other;
}

/// An identity field: where it starts in x, and where its coefficient in row 0 is stored.
struct Multiple {
  Index first_entry;
  Index position;
};

class LowRankBlock final : public PackedBlock {
 public:
  explicit LowRankBlock(Form low_rank)
      : PackedBlock(std::move(low_rank)), other_(other_entries(form())), members_(form().count) {
    const Affine& map = form().function->map;
    for (Index k = 0; k < map.row_start[1]; ++k) {
      if (!other_[map.columns[k]]) {
        multiples_.push_back({map.columns[k], k});
      }
    }
  }

  double work() const override {
    return 300 + 2.0 * static_cast<double>(form().function->map.columns.size());
  }

 private:
  struct Member {
    std::optional<Basis> basis;
    std::vector<double> shrink;
    std::vector<double> d;
    double sigma = 0;
  };

  void factor_packed(Range range, const double* step, bool /*per_entry*/) override {
    const Affine& map = form().function->map;
    for (std::size_t m = range.first; m < range.end(); ++m, step += form().size) {
      Member& member = members_[m];
      if (!member.basis) {
        member.basis.emplace(ColumnRuns(map, m, other_));
      }
      member.shrink.resize(form().size);
      member.d.resize(form().size);
      for (std::size_t k = 0; k < form().size; ++k) {
        member.shrink[k] = 1 / (1 + step[k] * form().curvature.of(m)[k]);
        member.d[k] = step[k] * member.shrink[k];
      }
      member.sigma = 0;
      for (const Multiple& multiple : multiples_) {
        const double a = map.coefficients.of(m)[multiple.position];
        member.sigma += a * a * member.d[multiple.first_entry];
      }
      std::vector<double> scaling;
      for (const Index column : member.basis->matrix().columns()) {
        scaling.push_back(member.d[column]);
      }
      member.basis->set_scaling(std::move(scaling));
    }
  }

  void prox_packed(Range range, const double* v, double* x,
                   const Multipliers* /*unused*/) override {
    const std::size_t size = form().size;
    for (std::size_t m = range.first; m < range.end(); ++m, v += size, x += size) {
      const Member& member = members_[m];
      Scratch scratch;
      double* r = scratch.take(form().function->map.rows());
      if (form().has_diagonal) {
        for (std::size_t k = 0; k < size; ++k) {
          x[k] = member.shrink[k] * v[k] - member.d[k] * form().slope.of(m)[k];
        }
      } else {
        std::copy_n(v, size, x);
      }
      apply_map(m, x, r);
      to_multiplier(m, r);
      move_against(m, r, x);
    }
  }

  /// r = A x + b.
  void apply_map(std::size_t m, const double* x, double* r) const {
    const Affine& map = form().function->map;
    const ColumnRuns& matrix = members_[m].basis->matrix();
    std::copy_n(map.offset.of(m), map.rows(), r);
    for (const Multiple& multiple : multiples_) {
      add_multiple(map.coefficients.of(m)[multiple.position], x + multiple.first_entry, r,
                   map.rows());
    }
    Scratch scratch;
    double* product = scratch.take(matrix.rows().size());
    matrix.multiply(gathered(x, matrix.columns(), scratch), product);
    for (const Index row : matrix.rows()) {
      r[row] += *product++;
    }
  }

  /// Turns r into y = M^-1 (r - u), where u is the prox of f at r.
  void to_multiplier(std::size_t m, double* r) const {
    const Term& term = *form().function;
    const Basis& basis = *members_[m].basis;
    const std::vector<Index>& held = basis.matrix().rows();
    const double sigma = members_[m].sigma;
    const std::size_t rows = term.map.rows();
    const std::size_t rank = basis.rank();
    Scratch scratch;
    double* c = scratch.take(rank + 1);
    double* u = scratch.take(rank + 1);
    double* step = scratch.take(rank + 1);
    double* inside = gathered(r, held, scratch);
    basis.project(inside, c);
    c[rank] = rank == rows ? 0 : std::sqrt(std::max(0.0, dot(r, r, rows) - dot(c, c, rank)));
    const double weight = weight_of(term, m);
    for (std::size_t k = 0; k <= rank; ++k) {
      step[k] = weight * (sigma + (k < rank ? basis.singular_square(k) : 0));
    }
    PluginCall(term, {m, 1}, rank + 1).prox(c, step, true, u);

    // y = alpha r + U t: alpha is right for all that is orthogonal to U, and t mends the rest.
    const double alpha = c[rank] > 0 ? (1 - u[rank] / c[rank]) / sigma : 0;
    for (std::size_t k = 0; k < rank; ++k) {
      c[k] = (c[k] - u[k]) / (sigma + basis.singular_square(k)) - alpha * c[k];
    }
    basis.expand(c, inside);
    for (std::size_t k = 0; k < rows; ++k) {
      r[k] *= alpha;
    }
    for (const Index row : held) {
      r[row] += *inside++;
    }
  }

  /// x -= D A' y.
  void move_against(std::size_t m, const double* y, double* x) const {
    const Affine& map = form().function->map;
    const Member& member = members_[m];
    const ColumnRuns& matrix = member.basis->matrix();
    for (const Multiple& multiple : multiples_) {
      add_multiple(-map.coefficients.of(m)[multiple.position] * member.d[multiple.first_entry], y,
                   x + multiple.first_entry, map.rows());
    }
    Scratch scratch;
    double* product = scratch.take(matrix.columns().size());
    matrix.multiply_transposed(gathered(y, matrix.rows(), scratch), product);
    for (const Index column : matrix.columns()) {
      x[column] -= member.d[column] * *product++;
    }
  }

  static double* gathered(const double* values, const std::vector<Index>& at, Scratch& scratch) {
    double* out = scratch.take(at.size());
    std::transform(at.begin(), at.end(), out, [&](Index k) { return values[k]; });
    return out;
  }

  std::vector<bool> other_;
  std::vector<Multiple> multiples_;
  std::vector<Member> members_;
};

}  // namespace

std::vector<bool> identity_fields(const Form& form) {
  const Affine& map = form.function->map;
  constexpr Index several = ~Index{0};
  std::vector<Index> only_row(form.size, several - 1);
  for (Index r = 0; r < map.rows(); ++r) {
    for (const Index column : row_columns(map, r)) {
      only_row[column] = only_row[column] == several - 1 ? r : several;
    }
  }
  const std::vector<Index> in_order = index_range(0, map.rows());
  std::vector<bool> identity;
  auto first = only_row.begin();
  for (const std::size_t size : form.fields) {
    const auto end = first + static_cast<std::ptrdiff_t>(size);
    identity.push_back(std::equal(first, end, in_order.begin(), in_order.end()));
    first = end;
  }
  return identity;
}

bool is_low_rank(const Form& form) {
  const Function& function = *form.function->function;
  if (!function.is_rotation_invariant() || !function.takes_step_per_entry() ||
      form.couplings.rows() + form.lifted.rows() > 0 || form.reports_multipliers) {
    return false;
  }
  const Affine& map = form.function->map;
  const std::vector<bool> other = other_entries(form);
  if (std::find(other.begin(), other.end(), false) == other.end()) {
    return false;
  }
  std::size_t rows = 0;
  std::size_t stored = 0;
  std::vector<bool> used(form.size);
  for (std::size_t r = 0; r < map.rows(); ++r) {
    const std::size_t before = stored;
    for (const Index column : row_columns(map, r)) {
      used[column] = other[column];
      stored += other[column] ? 1 : 0;
    }
    rows += stored > before ? 1 : 0;
  }
  // A large and very sparse X is better served by a sparse factorisation.
  const std::size_t side =
      std::min(rows, static_cast<std::size_t>(std::count(used.begin(), used.end(), true)));
  return side <= 200 || side * side <= 50 * stored;
}

Metric low_rank_metric(const Form& form, std::size_t member) {
  const Affine& map = form.function->map;
  const std::vector<bool> other = other_entries(form);
  const double* a = map.coefficients.of(member);
  const double* curvature = form.curvature.of(member);
  std::vector<double> above(form.size);
  for (std::size_t r = 0; r < map.rows(); ++r) {
    for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
      const Index column = map.columns[k];
      above[column] = a[k];
      if (r > 0 && !other[column] &&
          (a[k] != above[column - 1] || curvature[column] != curvature[column - 1])) {
        return Metric::singular;
      }
    }
  }
  return Metric::general;
}

std::unique_ptr<Block> make_low_rank_block(Form form) {
  return std::make_unique<LowRankBlock>(std::move(form));
}

}  // namespace netprox
