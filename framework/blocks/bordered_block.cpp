// Many rows, each with entries of its own, which meet only in a few entries: the border. With H the
// diagonal part of the Hessian and m the minimiser of that part, a row's own entries are
//   x_k = m_k - a_k y / H_k,   y = (u + sum a_k m_k) / d,   d = inverse_weight + sum a_k^2 / H_k,
// where u is the rest of the row. That leaves the cost d y^2 / 2 to the border, for which u is a
// lifted entry with the step d (block elimination of an arrowhead matrix).

#include "framework/blocks/rules.hpp"
#include "framework/model/affine.hpp"
#include "framework/simd/vectorised.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {
namespace {

/// With fewer rows the sparse factorisation is as quick.
constexpr std::size_t fewest_tall_rows = 1000;
/// And so it is where the border's dense factor is not small beside the rows.
constexpr std::size_t tall_rows_for_a_border_entry = 4;

/// A form with no lifted entries, sorted into its border and the rest.
struct Arrowhead {
  /// Consecutive entries of a field, which belong to consecutive tall rows.
  struct Run {
    std::size_t field = 0;
    std::size_t offset = 0;  ///< within the field
    std::size_t entry = 0;   ///< within the form
    std::size_t row = 0;     ///< among the tall ones
    std::size_t at = 0;      ///< among all runs' entries
    std::size_t size = 0;
  };
  struct BorderEntry {
    std::size_t field = 0;
    std::size_t offset = 0;
  };

  explicit Arrowhead(const Form& form) : uses(form.size) {
    const Affine& rows = form.couplings;
    for (const Index column : rows.columns) {
      ++uses[column];
    }
    std::vector<Index> row_of(form.size);
    std::vector<Index> position_of(form.size);
    for (Index r = 0; r < rows.rows(); ++r) {
      bool is_tall = false;
      for (Index k = rows.row_start[r]; k < rows.row_start[r + 1]; ++k) {
        is_tall = is_tall || uses[rows.columns[k]] == 1;
        row_of[rows.columns[k]] = static_cast<Index>(tall.size());
        position_of[rows.columns[k]] = k;
      }
      (is_tall ? tall : others).push_back(r);
    }
    for (std::size_t f = 0, entry = 0; f < form.fields.size(); ++f) {
      for (std::size_t k = 0; k < form.fields[f]; ++k, ++entry) {
        if (uses[entry] != 1) {
          border.push_back(static_cast<Index>(entry));
          border_places.push_back({f, k});
          continue;
        }
        if (k == 0 || uses[entry - 1] != 1 || row_of[entry] != row_of[entry - 1] + 1) {
          runs.push_back({f, k, entry, row_of[entry], positions.size(), 0});
        }
        ++runs.back().size;
        positions.push_back(position_of[entry]);
      }
    }
  }

  /// What is left to the border: one field of its entries and the tall rows, which are lifted.
  Form border_form(const Form& form) const {
    Affine rows = keep_coefficients(form.couplings, form.count,
                                    [&](Index k) { return uses[form.couplings.columns[k]] != 1; });
    for (Index& column : rows.columns) {
      column = static_cast<Index>(std::ranges::lower_bound(border, column) - border.begin());
    }
    Form inner;
    inner.count = form.count;
    inner.size = border.size();
    inner.fields = {border.size() + tall.size()};
    inner.curvature = pick(form.curvature, border, form.count);
    inner.slope = pick(form.slope, border, form.count);
    inner.has_diagonal = form.has_diagonal;
    inner.couplings = pick_rows(rows, others, form.count);
    inner.inverse_weight = pick(form.inverse_weight, others, form.count);
    inner.num_equalities = static_cast<std::size_t>(
        std::ranges::lower_bound(others, form.num_equalities) - others.begin());
    inner.lifted = pick_rows(rows, tall, form.count);
    return inner;
  }

  std::vector<Index> uses;  ///< for each entry, the rows that have it
  std::vector<Index> border;
  std::vector<BorderEntry> border_places;
  std::vector<Index> tall;  ///< the rows with an entry of their own
  std::vector<Index> others;
  std::vector<Run> runs;
  std::vector<Index> positions;  ///< of the runs' coefficients among the rows'
};

class BorderedBlock final : public Block {
 public:
  BorderedBlock(const Form& form, const Arrowhead& parts)
      : fields_(form.fields),
        border_(parts.border_places),
        runs_(parts.runs),
        curvature_(form.curvature),
        slope_(form.slope),
        has_diagonal_(form.has_diagonal),
        coefficients_(pick(form.couplings.coefficients, parts.positions, form.count)),
        inverse_weight_(pick(form.inverse_weight, parts.tall, form.count)),
        inner_(make_dense_block(parts.border_form(form))),
        members_(form.count) {}

  double work() const override {
    return inner_->work() + 3 * static_cast<double>(coefficients_.size());
  }
  double residual() const override { return inner_->residual(); }

  void factor(Range range, std::span<const Operand> fields) override {
    Scratch scratch;
    double* steps = scratch.take(border_.size() + rows());
    double* d = steps + border_.size();
    for (std::size_t i = 0, m = range.first; i < range.count; ++i, ++m) {
      const auto step_of = [&](std::size_t f, std::size_t k) {
        return fields[f].step[fields[f].step_per_entry ? i * fields_[f] + k : i];
      };
      std::ranges::transform(border_, steps,
                             [&](const auto& entry) { return step_of(entry.field, entry.offset); });
      std::copy_n(inverse_weight_.of(m), rows(), d);
      Member& member = members_[m];
      member.reach.resize(coefficients_.size());
      member.keep.resize(has_diagonal_ ? coefficients_.size() : 0);
      for (const Arrowhead::Run& run : runs_) {
        const double* a = coefficients_.of(m) + run.at;
        for (std::size_t k = 0; k < run.size; ++k) {
          const double step = step_of(run.field, run.offset + k);
          const double keep = 1 / (1 + step * curvature_.of(m)[run.entry + k]);
          member.reach[run.at + k] = step * keep;
          d[run.row + k] += a[k] * a[k] * step * keep;
          if (has_diagonal_) {
            member.keep[run.at + k] = keep;
          }
        }
      }
      member.inverse_d.resize(rows());
      std::transform(d, d + rows(), member.inverse_d.begin(), [](double x) { return 1 / x; });
      const Operand whole{nullptr, nullptr, steps, true};
      inner_->factor({m, 1}, {&whole, 1});
    }
  }

  void prox(Range range, std::span<const Operand> fields,
            const Multipliers* /*multipliers*/) override {
    Scratch scratch;
    double* v = scratch.take(border_.size() + rows());
    double* x = scratch.take(border_.size() + rows());
    double* wished = v + border_.size();
    double* y = x + border_.size();
    for (std::size_t i = 0, m = range.first; i < range.count; ++i, ++m) {
      const auto place_of = [&](const auto& part) { return i * fields_[part.field] + part.offset; };
      for (std::size_t k = 0; k < border_.size(); ++k) {
        v[k] = fields[border_[k].field].in[place_of(border_[k])];
      }
      std::fill_n(wished, rows(), 0.0);
      for (const Arrowhead::Run& run : runs_) {
        const Operand& field = fields[run.field];
        minimise_alone(m, run, field.in + place_of(run), field.out + place_of(run),
                       wished + run.row);
      }
      const Operand whole{v, x, nullptr, true};
      inner_->prox({m, 1}, {&whole, 1}, nullptr);
      for (std::size_t k = 0; k < border_.size(); ++k) {
        fields[border_[k].field].out[place_of(border_[k])] = x[k];
      }
      for (const Arrowhead::Run& run : runs_) {
        close_rows(m, run, y + run.row, wished + run.row, fields[run.field].out + place_of(run));
      }
    }
  }

 private:
  struct Member {
    std::vector<double> reach;  ///< 1 / H
    std::vector<double> keep;   ///< 1 / (step H), where the form has a diagonal part
    std::vector<double> inverse_d;
  };

  std::size_t rows() const { return inverse_weight_.size(); }

  /// x = m, and wished -= a m.
  void minimise_alone(std::size_t m, const Arrowhead::Run& run, const double* v, double* x,
                      double* wished) const {
    const Member& member = members_[m];
    vectorised([=, size = run.size, a = coefficients_.of(m) + run.at,
                slope = slope_.of(m) + run.entry, reach = member.reach.data() + run.at,
                keep = has_diagonal_ ? member.keep.data() + run.at : nullptr]<typename Wide>() {
      for_lanes<Wide>(0, size, [&]<typename Number>(const Number&, std::size_t k) {
        Number least = load<Number>(v + k);
        if (keep != nullptr) {
          least =
              least * load<Number>(keep + k) - load<Number>(reach + k) * load<Number>(slope + k);
        }
        store(x + k, least);
        store(wished + k, load<Number>(wished + k) - load<Number>(a + k) * least);
      });
    });
  }

  /// x -= a y / H, for y = (u - wished) / d.
  void close_rows(std::size_t m, const Arrowhead::Run& run, const double* u, const double* wished,
                  double* x) const {
    vectorised([=, size = run.size, a = coefficients_.of(m) + run.at,
                reach = members_[m].reach.data() + run.at,
                inverse_d = members_[m].inverse_d.data() + run.row]<typename Wide>() {
      for_lanes<Wide>(0, size, [&]<typename Number>(const Number&, std::size_t k) {
        const Number y =
            (load<Number>(u + k) - load<Number>(wished + k)) * load<Number>(inverse_d + k);
        store(x + k, load<Number>(x + k) - load<Number>(a + k) * load<Number>(reach + k) * y);
      });
    });
  }

  std::vector<std::size_t> fields_;
  std::vector<Arrowhead::BorderEntry> border_;
  std::vector<Arrowhead::Run> runs_;
  Constants curvature_;
  Constants slope_;
  bool has_diagonal_;
  Constants coefficients_;    ///< of the runs' entries
  Constants inverse_weight_;  ///< of the tall rows
  std::unique_ptr<Block> inner_;
  std::vector<Member> members_;
};

}  // namespace

bool has_border(const Form& form) {
  if (form.function || form.reports_multipliers ||
      form.couplings.rows() + form.lifted.rows() < fewest_tall_rows) {
    return false;
  }
  const Form flat = with_lifted_as_equalities(form);
  const Arrowhead parts(flat);
  const std::size_t shared = flat.couplings.columns.size() - parts.positions.size();
  return !parts.border.empty() && fills_dense_matrix(parts.border.size(), shared) &&
         parts.tall.size() >=
             std::max(fewest_tall_rows, tall_rows_for_a_border_entry * parts.border.size());
}

std::unique_ptr<Block> make_bordered_block(const Form& form) {
  const Form flat = with_lifted_as_equalities(form);
  return std::make_unique<BorderedBlock>(flat, Arrowhead(flat));
}

}  // namespace netprox
