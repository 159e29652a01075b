// Block elimination of an arrowhead matrix. With H the diagonal part of the Hessian and m the
// minimiser of that part, the own entries of the tall row X b + c + sum a_k x_k are
//   x_k = m_k - a_k y / H_k,   y = (X b - w) / d,
//   w = -c - sum a_k m_k,      d = inverse_weight + sum a_k^2 / H_k.
// That leaves (X b - w)^2 / (2 d) to the border b. The Gram matrix X' X / d stands for all of those
// rows, as a few lifted rows of a dense block. A prox makes two passes over X.

#include <cmath>
#include <map>

#include "framework/blocks/arrowhead.hpp"
#include "framework/blocks/rules.hpp"
#include "framework/linalg/eigen_pairs.hpp"
#include "framework/model/affine.hpp"
#include "framework/simd/vectorised.hpp"
#include "framework/simd/vectors.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {
namespace {

/// With fewer rows the sparse factorisation is as quick.
constexpr std::size_t fewest_tall_rows = 1000;
/// And so it is where the border is not small beside the rows, or X is mostly zeros.
constexpr std::size_t tall_rows_for_a_border_entry = 4;
constexpr std::size_t places_for_a_tall_coefficient = 8;
/// Of a Gram matrix with ones on its diagonal.
constexpr double lost_eigenvalue = 1e-15;
constexpr std::size_t slab_rows = Arrowhead::slab_rows;

/// Lists of at most a slab's numbers. Those that repeat one number, as most do, share their memory.
class SlabLists {
 public:
  template <typename Get>
  void add(std::size_t size, const Get& get) {
    const std::size_t start = numbers_.size();
    numbers_.resize(start + size);
    for (std::size_t k = 0; k < size; ++k) {
      numbers_[start + k] = get(k);
    }
    starts_.push_back(start);
    const double first = numbers_[start];
    if (std::isnan(first) || !std::all_of(&numbers_[start], &numbers_[start] + size,
                                          [=](double x) { return x == first; })) {
      return;
    }
    if (const auto [known, is_new] = repeats_.try_emplace({first, size}, start); !is_new) {
      starts_.back() = known->second;
      numbers_.resize(start);
    }
  }

  const double* operator[](std::size_t list) const { return &numbers_[starts_[list]]; }

 private:
  std::vector<double> numbers_;
  std::vector<std::size_t> starts_;
  std::map<std::pair<double, std::size_t>, std::size_t> repeats_;
};

/// One member's system. Its operands are that member's alone.
class ArrowheadSystem {
 public:
  ArrowheadSystem(const Form& form, const Arrowhead& parts, std::size_t m)
      : parts_(&parts), border_(parts.border_form(form, m)), matrix_(rows() * columns()) {
    const Affine& map = form.couplings;
    std::vector<Index> column_of(form.size);
    for (Index c = 0; c < columns(); ++c) {
      column_of[parts.border[parts.tall_columns[c]]] = c;
    }
    std::vector<double> own(form.size);
    for_slabs([&](std::size_t slab, std::size_t count, Runs) {
      const Index* tall = &parts.tall[slab * slab_rows];
      double* cells = matrix_.data() + slab * slab_rows * columns();
      for (std::size_t r = 0; r < count; ++r) {
        for (Index k = map.row_start[tall[r]]; k < map.row_start[tall[r] + 1]; ++k) {
          const Index entry = map.columns[k];
          (parts.uses[entry] == 1 ? own[entry] : cells[column_of[entry] * count + r]) =
              map.coefficients.of(m)[k];
        }
      }
      minus_offset_.add(count, [&](std::size_t r) { return -map.offset.of(m)[tall[r]]; });
      inverse_weight_.add(count, [&](std::size_t r) { return form.inverse_weight.of(m)[tall[r]]; });
    });
    for (const Arrowhead::Run& run : parts.runs) {
      coefficient_.add(run.size, [&](std::size_t k) { return own[run.entry + k]; });
      curvature_.add(run.size, [&](std::size_t k) { return form.curvature.of(m)[run.entry + k]; });
      slope_.add(run.size, [&](std::size_t k) { return form.slope.of(m)[run.entry + k]; });
    }
  }

  double residual() const { return inner_ ? inner_->residual() : 0; }

  void factor(std::span<const Operand> fields) {
    keep_ = reach_ = inverse_d_ = {};
    std::vector<double> gram(columns() * columns());
    Scratch scratch;
    double* d = scratch.take(slab_rows);
    double* step = scratch.take(slab_rows);
    double* weighted = scratch.take(slab_rows);
    double* sums = scratch.take(columns());
    for_slabs([&](std::size_t slab, std::size_t count, Runs runs) {
      std::copy_n(inverse_weight_[slab], count, d);
      for (std::size_t n = runs.first; n < runs.end(); ++n) {
        const Arrowhead::Run& run = parts_->runs[n];
        const Operand& field = fields[run.place.field];
        field.step_per_entry ? std::copy_n(field.step + run.place.offset, run.size, step)
                             : std::fill_n(step, run.size, *field.step);
        keep_.add(run.size,
                  [step, h = curvature_[n]](std::size_t k) { return 1 / (1 + step[k] * h[k]); });
        reach_.add(run.size, [step, keep = keep_[n]](std::size_t k) { return step[k] * keep[k]; });
        multiply_entries(1, coefficient_[n], coefficient_[n], step, run.size);
        multiply_entries(1, step, reach_[n], step, run.size);
        add_multiple(1, step, d + run.row % slab_rows, run.size);
      }
      inverse_d_.add(count, [d](std::size_t r) { return 1 / d[r]; });
      const MatrixView x = slab_of(slab, count);
      for (std::size_t c = 0; c < columns(); ++c) {
        multiply_entries(1, inverse_d_[slab], x.values + c * count, weighted, count);
        transposed_product(x, weighted, sums);
        add_multiple(1, sums, &gram[c * columns()], columns());
      }
    });
    factor_border(std::move(gram), fields);
  }

  void prox(std::span<const Operand> fields) const {
    const std::size_t size = border_.size;
    Scratch scratch;
    double* wished = scratch.take(rows());
    double* v = scratch.take(size + columns());
    double* b = scratch.take(size + columns());
    double* pull = scratch.take(columns());
    find_pull(fields, wished, pull);
    for (std::size_t k = 0; k < size; ++k) {
      v[k] = fields[parts_->border_places[k].field].in[parts_->border_places[k].offset];
    }
    transposed_product({to_targets_.data(), columns(), rank_}, pull, v + size);
    const Operand whole{v, b, nullptr, true};
    inner_->prox({0, 1}, {&whole, 1}, nullptr);
    for (std::size_t k = 0; k < size; ++k) {
      fields[parts_->border_places[k].field].out[parts_->border_places[k].offset] = b[k];
    }
    std::ranges::transform(parts_->tall_columns, pull, [&](Index place) { return -b[place]; });
    close_rows(fields, pull, wished);
  }

 private:
  using Runs = Range;

  std::size_t rows() const { return parts_->tall.size(); }
  std::size_t columns() const { return parts_->tall_columns.size(); }
  MatrixView slab_of(std::size_t slab, std::size_t count) const {
    return {matrix_.data() + slab * slab_rows * columns(), count, columns()};
  }

  static double step_at(std::span<const Operand> fields, Arrowhead::Place place) {
    const Operand& field = fields[place.field];
    return field.step[field.step_per_entry ? place.offset : 0];
  }

  /// Calls visit(a slab's number, how many rows it has, its runs).
  template <typename Visit>
  void for_slabs(const Visit& visit) const {
    Runs runs;
    for (std::size_t first = 0; first < rows(); first += slab_rows) {
      runs = {runs.end(), 0};
      while (runs.end() < parts_->runs.size() && parts_->runs[runs.end()].row < first + slab_rows) {
        ++runs.count;
      }
      visit(first / slab_rows, std::min(slab_rows, rows() - first), runs);
    }
  }

  /// With gram = S V diag(lambda) V' S for a diagonal S, the lifted rows are V' S, their steps
  /// 1 / lambda, and their targets V' S^-1 pull / lambda.
  void factor_border(std::vector<double> gram, std::span<const Operand> fields) {
    const std::size_t side = columns();
    std::vector<double> scale(side);
    for (std::size_t c = 0; c < side; ++c) {
      scale[c] = gram[c * side + c] > 0 ? std::sqrt(gram[c * side + c]) : 1;
    }
    for (std::size_t k = 0; k < gram.size(); ++k) {
      gram[k] /= scale[k / side] * scale[k % side];
    }
    const EigenPairs pairs = eigen_pairs(gram.data(), side);
    Form form = border_;
    std::vector<double> steps(border_.size);
    std::ranges::transform(parts_->border_places, steps.begin(),
                           [&](Arrowhead::Place place) { return step_at(fields, place); });
    std::vector<double> coefficients;
    to_targets_.clear();
    for (std::size_t r = 0; r < side; ++r) {
      if (pairs.values[r] <= lost_eigenvalue * pairs.values.back()) {
        continue;
      }
      for (std::size_t c = 0; c < side; ++c) {
        form.lifted.columns.push_back(parts_->tall_columns[c]);
        coefficients.push_back(pairs.vectors[r * side + c] * scale[c]);
        to_targets_.push_back(pairs.vectors[r * side + c] / (scale[c] * pairs.values[r]));
      }
      form.lifted.row_start.push_back(static_cast<Index>(coefficients.size()));
      steps.push_back(1 / pairs.values[r]);
    }
    rank_ = form.lifted.rows();
    form.lifted.coefficients = Constants::shared(std::move(coefficients));
    form.lifted.offset = Constants::shared(std::vector<double>(rank_));
    form.fields = {form.entries()};
    inner_ = make_dense_block(std::move(form));
    const Operand whole{nullptr, nullptr, steps.data(), true};
    inner_->factor({0, 1}, {&whole, 1});
  }

  /// Calls visit(m, a, 1 / H, a place in the run) for all of a run, some lanes at a time.
  template <typename Visit>
  void for_entries_of(std::size_t n, std::span<const Operand> fields, const Visit& visit) const {
    const Arrowhead::Run& run = parts_->runs[n];
    vectorised([visit, size = run.size, v = fields[run.place.field].in + run.place.offset,
                a = coefficient_[n], slope = slope_[n], reach = reach_[n],
                keep = keep_[n]]<typename Wide>() {
      for_lanes<Wide>(0, size, [&]<typename Number>(const Number&, std::size_t k) {
        const auto at = [k](const double* values) { return load<Number>(values + k); };
        visit(at(v) * at(keep) - at(reach) * at(slope), at(a), at(reach), k);
      });
    });
  }

  /// wished = w, and pull = X' w / d.
  void find_pull(std::span<const Operand> fields, double* wished, double* pull) const {
    Scratch scratch;
    double* weighted = scratch.take(slab_rows);
    double* sums = scratch.take(columns());
    std::fill_n(pull, columns(), 0.0);
    for_slabs([&](std::size_t slab, std::size_t count, Runs runs) {
      std::copy_n(minus_offset_[slab], count, wished + slab * slab_rows);
      for (std::size_t n = runs.first; n < runs.end(); ++n) {
        for_entries_of(n, fields,
                       [w = wished + parts_->runs[n].row]<typename Number>(
                           const Number& m, const Number& a, const Number&, std::size_t k) {
                         store(w + k, load<Number>(w + k) - a * m);
                       });
      }
      multiply_entries(1, inverse_d_[slab], wished + slab * slab_rows, weighted, count);
      transposed_product(slab_of(slab, count), weighted, sums);
      add_multiple(1, sums, pull, columns());
    });
  }

  /// Writes the rows' own entries, from -b. It uses `wished` up.
  void close_rows(std::span<const Operand> fields, const double* minus_b, double* wished) const {
    Scratch scratch;
    double* y = scratch.take(slab_rows);
    for_slabs([&](std::size_t slab, std::size_t count, Runs runs) {
      add_product(slab_of(slab, count), minus_b, wished + slab * slab_rows);
      multiply_entries(-1, inverse_d_[slab], wished + slab * slab_rows, y, count);
      for (std::size_t n = runs.first; n < runs.end(); ++n) {
        const Arrowhead::Run& run = parts_->runs[n];
        for_entries_of(n, fields,
                       [own = y + run.row % slab_rows,
                        x = fields[run.place.field].out + run.place.offset]<typename Number>(
                           const Number& m, const Number& a, const Number& reach, std::size_t k) {
                         store(x + k, m - a * reach * load<Number>(own + k));
                       });
      }
    });
  }

  const Arrowhead* parts_;
  Form border_;
  std::vector<double> matrix_;                           ///< X, slab after slab
  SlabLists minus_offset_, inverse_weight_, inverse_d_;  ///< of each slab
  SlabLists coefficient_, curvature_, slope_;            ///< of each run
  SlabLists reach_, keep_;                               ///< 1 / H, and 1 / (step H)
  std::size_t rank_ = 0;
  std::vector<double> to_targets_;
  std::unique_ptr<Block> inner_;
};

class BorderedBlock final : public Block {
 public:
  explicit BorderedBlock(const Form& form) : fields_(form.fields), parts_(form) {
    for (std::size_t m = 0; m < form.count; ++m) {
      systems_.emplace_back(form, parts_, m);
    }
    parts_.uses = std::vector<Index>();
  }

  double work() const override {
    return static_cast<double>(parts_.tall.size() * (parts_.tall_columns.size() + 4));
  }

  double residual() const override {
    return std::ranges::max_element(systems_, {}, &ArrowheadSystem::residual)->residual();
  }

  void factor(Range range, std::span<const Operand> fields) override {
    Scratch scratch;
    for (std::size_t i = 0; i < range.count; ++i) {
      systems_[range.first + i].factor(of_member(fields, i, scratch));
    }
  }

  void prox(Range range, std::span<const Operand> fields,
            const Multipliers* /*multipliers*/) override {
    Scratch scratch;
    for (std::size_t i = 0; i < range.count; ++i) {
      systems_[range.first + i].prox(of_member(fields, i, scratch));
    }
  }

 private:
  std::span<const Operand> of_member(std::span<const Operand> fields, std::size_t i,
                                     Scratch& scratch) const {
    auto* own = scratch.take<Operand>(fields.size());
    for (std::size_t f = 0; f < fields.size(); ++f) {
      const auto after = [i](auto* first, std::size_t size) {
        return first == nullptr ? first : first + i * size;
      };
      const Operand& all = fields[f];
      own[f] = {after(all.in, fields_[f]), after(all.out, fields_[f]),
                after(all.step, all.step_per_entry ? fields_[f] : 1), all.step_per_entry};
    }
    return {own, fields.size()};
  }

  std::vector<std::size_t> fields_;
  Arrowhead parts_;
  std::vector<ArrowheadSystem> systems_;
};

}  // namespace

bool has_border(const Form& form) {
  if (form.function || form.reports_multipliers ||
      form.couplings.rows() + form.lifted.rows() < fewest_tall_rows) {
    return false;
  }
  const Form flat = with_lifted_as_equalities(form);
  const Arrowhead parts(flat);
  const std::size_t rows = parts.tall.size();
  return !parts.tall_columns.empty() &&
         rows >= std::max(fewest_tall_rows, tall_rows_for_a_border_entry * parts.border.size()) &&
         rows * parts.tall_columns.size() <=
             places_for_a_tall_coefficient * parts.tall_coefficients &&
         fills_dense_matrix(parts.border.size(), parts.tall_coefficients);
}

std::unique_ptr<Block> make_bordered_block(const Form& form) {
  return std::make_unique<BorderedBlock>(with_lifted_as_equalities(form));
}

}  // namespace netprox
