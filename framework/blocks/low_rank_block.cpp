// A = [X, multiples of I], so M = sigma I + B B' with B = X D^(1/2). In the left singular vectors U
// of B, and one more coordinate for all that is orthogonal to them, M is diagonal; a function of
// the norm alone does not notice the turn. No matrix larger than B's smaller side is formed.

#include <cmath>

#include "framework/blocks/packed_block.hpp"
#include "framework/blocks/plugin_call.hpp"
#include "framework/blocks/rules.hpp"
#include "framework/linalg/singular_basis.hpp"
#include "framework/model/affine.hpp"
#include "framework/simd/vectors.hpp"

namespace netprox {
namespace {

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
    std::vector<SingularBasis> parts;
    std::vector<double> metric;  ///< M along each singular vector, part after part, then sigma
    std::vector<double> shrink;
    std::vector<double> d;
    double sigma = 0;
  };

  void factor_packed(Range range, const double* step, bool /*per_entry*/) override {
    const Affine& map = form().function->map;
    for (std::size_t m = range.first; m < range.end(); ++m, step += form().size) {
      Member& member = members_[m];
      if (member.metric.empty()) {
        member.parts = bases_of_parts(map, m, other_);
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
      member.metric.clear();
      for (SingularBasis& part : member.parts) {
        part.set_scaling(member.d);
        for (std::size_t k = 0; k < part.rank(); ++k) {
          member.metric.push_back(member.sigma + part.singular_square(k));
        }
      }
      member.metric.push_back(member.sigma);
    }
  }

  void prox_packed(Range range, const double* v, double* x,
                   const Multipliers* /*unused*/) override {
    const std::size_t size = form().size;
    for (std::size_t m = range.first; m < range.end(); ++m, v += size, x += size) {
      const Member& member = members_[m];
      Scratch scratch;
      double* r = scratch.take(form().function->map.rows());
      double* c = scratch.take(member.metric.size());
      if (form().has_diagonal) {
        for (std::size_t k = 0; k < size; ++k) {
          x[k] = member.shrink[k] * v[k] - member.d[k] * form().slope.of(m)[k];
        }
      } else {
        std::copy_n(v, size, x);
      }
      apply_map(m, x, r, c);
      to_multiplier(m, r, c);
      move_against(m, r, c, x);
    }
  }

  /// r = A x + b and c = U' r. Each part is used for both while it is in the cache.
  void apply_map(std::size_t m, const double* x, double* r, double* c) const {
    const Affine& map = form().function->map;
    std::copy_n(map.offset.of(m), map.rows(), r);
    for (const Multiple& multiple : multiples_) {
      add_multiple(map.coefficients.of(m)[multiple.position], x + multiple.first_entry, r,
                   map.rows());
    }
    for (const SingularBasis& part : members_[m].parts) {
      Scratch scratch;
      const ColumnRuns& matrix = part.matrix();
      double* inside = scratch.take(matrix.rows().size());
      matrix.multiply(gathered(x, matrix.columns(), scratch), inside);
      add_at(matrix.rows(), inside, r);
      part.project(inside, c);
      c += part.rank();
    }
  }

  /// Changes r and c so that r + U c is y = M^-1 (r - u), where u is the prox of f at r.
  void to_multiplier(std::size_t m, double* r, double* c) const {
    const Term& term = *form().function;
    const std::vector<double>& metric = members_[m].metric;
    const std::size_t rows = term.map.rows();
    const std::size_t rank = metric.size() - 1;
    Scratch scratch;
    double* u = scratch.take(rank + 1);
    double* step = scratch.take(rank + 1);
    c[rank] = rank == rows ? 0 : std::sqrt(std::max(0.0, dot(r, r, rows) - dot(c, c, rank)));
    const double weight = weight_of(term, m);
    for (std::size_t k = 0; k <= rank; ++k) {
      step[k] = weight * metric[k];
    }
    PluginCall(term, {m, 1}, rank + 1).prox(c, step, true, u);

    // y = alpha r + U t: alpha is right for all that is orthogonal to U, and t mends the rest.
    const double alpha = c[rank] > 0 ? (1 - u[rank] / c[rank]) / metric[rank] : 0;
    for (std::size_t k = 0; k < rank; ++k) {
      c[k] = (c[k] - u[k]) / metric[k] - alpha * c[k];
    }
    for (std::size_t k = 0; k < rows; ++k) {
      r[k] *= alpha;
    }
  }

  /// y += U t, then x -= D A' y.
  void move_against(std::size_t m, double* y, const double* t, double* x) const {
    const Affine& map = form().function->map;
    const Member& member = members_[m];
    // Backwards, since apply_map has left the last parts in the cache.
    t += member.metric.size() - 1;
    for (auto part = member.parts.rbegin(); part != member.parts.rend(); ++part) {
      Scratch scratch;
      const ColumnRuns& matrix = part->matrix();
      double* inside = scratch.take(matrix.rows().size());
      double* product = scratch.take(matrix.columns().size());
      t -= part->rank();
      part->expand(t, inside);
      add_at(matrix.rows(), inside, y);
      matrix.multiply_transposed(inside, product);
      for (const Index column : matrix.columns()) {
        x[column] -= member.d[column] * *product++;
      }
    }
    for (const Multiple& multiple : multiples_) {
      add_multiple(-map.coefficients.of(m)[multiple.position] * member.d[multiple.first_entry], y,
                   x + multiple.first_entry, map.rows());
    }
  }

  /// Adds `inside` to these ascending rows of `whole`, and leaves the sums in both.
  static void add_at(const std::vector<Index>& rows, double* inside, double* whole) {
    if (rows.back() - rows.front() + 1 == rows.size()) {
      add_multiple(1, whole + rows.front(), inside, rows.size());
      std::copy_n(inside, rows.size(), whole + rows.front());
      return;
    }
    for (const Index row : rows) {
      *inside += whole[row];
      whole[row] = *inside++;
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
