// A part is the set of entries under one coupling e . x + c, or a single entry under none. With
// d = step / (1 + step * curvature), the inverse Hessian on a part is
//   K = D - D e e' D / (e' D e + inverse_weight),
// and a row a of A has K a = D (a - t e), where t = a' D e / (e' D e + inverse_weight).

#include <cmath>

#include "framework/blocks/packed_block.hpp"
#include "framework/blocks/plugin_call.hpp"
#include "framework/blocks/rules.hpp"
#include "framework/model/affine.hpp"

namespace netprox {
namespace {

constexpr Index none = ~Index{0};

/// For each entry, the row of A that reaches its part. Empty where couplings overlap.
std::optional<std::vector<Index>> function_row_of_entries(const Form& form) {
  std::vector<Index> rank_one = index_range(0, form.size);
  std::vector<bool> coupled(form.size);
  for (const Affine* map : {&form.couplings, &form.lifted}) {
    for (std::size_t r = 0; r < map->rows(); ++r) {
      for (const Index column : row_columns(*map, r)) {
        if (coupled[column]) {
          return std::nullopt;
        }
        coupled[column] = true;
        rank_one[column] = row_columns(*map, r).front();
      }
    }
  }
  std::vector<Index> row(form.size, none);
  for (Index r = 0; form.function && r < form.function->map.rows(); ++r) {
    const auto columns = row_columns(form.function->map, r);
    if (columns.empty()) {
      return std::nullopt;
    }
    for (const Index column : columns) {
      if (Index& taken = row[rank_one[column]]; taken == none || taken == r) {
        taken = r;
      } else {
        return std::nullopt;
      }
    }
  }
  for (std::size_t k = 0; k < form.size; ++k) {
    row[k] = row[rank_one[k]];
  }
  return row;
}

/// One member's factors, laid out in a run of doubles.
struct Factors {
  Factors(const Form& form, double* storage)
      : shrink(storage),
        d(shrink + form.size),
        inverse(d + form.size),
        t(inverse + form.couplings.rows()),
        direction(t + form.couplings.rows()),
        metric(direction + form.size) {}

  static std::size_t size(const Form& form) {
    const std::size_t for_function = form.function ? form.size + form.function->map.rows() : 0;
    return 2 * form.size + 2 * form.couplings.rows() + for_function;
  }

  double* shrink;  ///< 1 / (1 + step * curvature)
  double* d;
  double* inverse;  ///< 1 / (e' D e + inverse_weight)
  double* t;
  double* direction;  ///< K a
  double* metric;     ///< a' K a
};

void factor_member(const Form& form, const std::vector<Index>& function_row, std::size_t m,
                   const double* step, const Factors& factors) {
  const Affine& couplings = form.couplings;
  const double* e = couplings.coefficients.of(m);
  for (std::size_t k = 0; k < form.size; ++k) {
    factors.shrink[k] = 1 / (1 + step[k] * form.curvature.of(m)[k]);
    factors.d[k] = step[k] * factors.shrink[k];
  }
  for (std::size_t r = 0; r < couplings.rows(); ++r) {
    double sum = form.inverse_weight.of(m)[r];
    for (Index k = couplings.row_start[r]; k < couplings.row_start[r + 1]; ++k) {
      sum += e[k] * e[k] * factors.d[couplings.columns[k]];
    }
    factors.inverse[r] = sum > 0 ? 1 / sum : 0;
  }
  if (!form.function) {
    return;
  }
  // a' K a is summed as (a - t e)' D (a - t e) + t^2 inverse_weight, in which nothing cancels.
  const Affine& map = form.function->map;
  double* a = factors.direction;
  std::fill_n(a, form.size, 0.0);
  std::fill_n(factors.metric, map.rows(), 0.0);
  for (std::size_t r = 0; r < map.rows(); ++r) {
    add_row(map, m, r, 1, a);
  }
  for (std::size_t r = 0; r < couplings.rows(); ++r) {
    double sum = 0;
    for (Index k = couplings.row_start[r]; k < couplings.row_start[r + 1]; ++k) {
      sum += a[couplings.columns[k]] * e[k] * factors.d[couplings.columns[k]];
    }
    const double t = factors.t[r] = sum * factors.inverse[r];
    if (t != 0) {
      add_row(couplings, m, r, -t, a);
      factors.metric[function_row[row_columns(couplings, r)[0]]] +=
          t * t * form.inverse_weight.of(m)[r];
    }
  }
  for (std::size_t k = 0; k < form.size; ++k) {
    if (function_row[k] != none) {
      factors.metric[function_row[k]] += a[k] * a[k] * factors.d[k];
    }
    a[k] *= factors.d[k];
  }
}

class RankOneBlock final : public PackedBlock {
 public:
  RankOneBlock(Form rank_one, Metric metric)
      : PackedBlock(std::move(rank_one)),
        function_row_(*function_row_of_entries(form())),
        metric_(metric),
        factors_(form().count * Factors::size(form())),
        per_entry_(form().count) {
    if (form().function) {
      find_lone_rows();
    }
  }

  double work() const override { return 10 + 2.0 * static_cast<double>(Factors::size(form())); }

 private:
  Factors factors(std::size_t m) { return {form(), &factors_[m * Factors::size(form())]}; }

  void find_lone_rows() {
    std::vector<Index> reached(form().function->map.rows());
    std::vector<bool> coupled(form().size);
    for (const Index column : form().couplings.columns) {
      coupled[column] = true;
    }
    for (std::size_t k = 0; k < form().size; ++k) {
      if (function_row_[k] != none) {
        reached[function_row_[k]] += coupled[k] ? 2 : 1;
      }
    }
    for (Index r = 0; r < reached.size(); ++r) {
      if (reached[r] == 1) {
        lone_rows_.push_back(r);
      }
    }
  }

  void factor_packed(Range range, const double* step, bool per_entry) override {
    for (std::size_t m = range.first; m < range.end(); ++m, step += form().size) {
      factor_member(form(), function_row_, m, step, factors(m));
      per_entry_[m] = per_entry || metric_ != Metric::uniform ? 1 : 0;
    }
  }

  void prox_packed(Range range, const double* v, double* x,
                   const Multipliers* multipliers) override {
    const std::size_t size = form().size;
    const std::size_t equalities = form().num_equalities;
    for (std::size_t i = 0; i < range.count; ++i) {
      minimise_quadratic(
          range.first + i, v + i * size, x + i * size,
          multipliers != nullptr ? multipliers->equalities + i * equalities : nullptr);
    }
    if (form().function) {
      add_function(range, x, multipliers);
    }
  }

  void minimise_quadratic(std::size_t m, const double* v, double* x, double* multipliers) {
    const Factors f = factors(m);
    const double* slope = form().slope.of(m);
    for (std::size_t k = 0; k < form().size; ++k) {
      x[k] = f.shrink[k] * v[k] - f.d[k] * slope[k];
    }
    const Affine& couplings = form().couplings;
    const double* e = couplings.coefficients.of(m);
    for (std::size_t r = 0; r < couplings.rows(); ++r) {
      const double y = apply_row(couplings, m, r, x) * f.inverse[r];
      for (Index k = couplings.row_start[r]; k < couplings.row_start[r + 1]; ++k) {
        x[couplings.columns[k]] -= y * e[k] * f.d[couplings.columns[k]];
      }
      if (multipliers != nullptr && r < form().num_equalities) {
        multipliers[r] = y;
      }
    }
  }

  /// x = p - K A' y, where y = (r - u) / M, r = A p + b, and u is f's prox at r.
  void add_function(Range range, double* x, const Multipliers* multipliers) {
    const Term& term = *form().function;
    const std::size_t rows = term.map.rows();
    const bool per_entry = per_entry_[range.first] != 0;
    Scratch scratch;
    double* r = scratch.take(range.count * rows);
    double* u = scratch.take(range.count * rows);
    double* step = scratch.take(range.count * rows);
    for (std::size_t i = 0, m = range.first; i < range.count; ++i, ++m) {
      const double weight = weight_of(term, m);
      const double* metric = factors(m).metric;
      for (std::size_t k = 0; k < rows; ++k) {
        r[i * rows + k] = apply_row(term.map, m, k, x + i * form().size);
        step[per_entry ? i * rows + k : i] = weight * metric[k];
      }
    }
    PluginCall(term, range).prox(r, step, per_entry, u);
    for (std::size_t i = 0; i < range.count; ++i) {
      move_to_prox(range.first + i, u + i * rows, r + i * rows, x + i * form().size);
      if (multipliers != nullptr) {
        std::copy_n(r + i * rows, rows, multipliers->function + i * rows);
        correct_equalities(range.first + i, r + i * rows,
                           multipliers->equalities + i * form().num_equalities);
      }
    }
  }

  /// Turns r into y on the way.
  void move_to_prox(std::size_t m, const double* u, double* r, double* x) {
    const Affine& map = form().function->map;
    const Factors f = factors(m);
    for (std::size_t k = 0; k < map.rows(); ++k) {
      r[k] = (r[k] - u[k]) / f.metric[k];
    }
    for (std::size_t k = 0; k < form().size; ++k) {
      if (function_row_[k] != none) {
        x[k] -= f.direction[k] * r[function_row_[k]];
      }
    }
    // Solving a x + b = u outright keeps exact zeros and bounds exact.
    for (const Index row : lone_rows_) {
      const Index k = map.row_start[row];
      x[map.columns[k]] = (u[row] - map.offset.of(m)[row]) / map.coefficients.of(m)[k];
    }
  }

  void correct_equalities(std::size_t m, const double* y, double* multipliers) {
    for (std::size_t r = 0; r < form().num_equalities; ++r) {
      if (const double t = factors(m).t[r]; t != 0) {
        multipliers[r] -= t * y[function_row_[row_columns(form().couplings, r)[0]]];
      }
    }
  }

  std::vector<Index> function_row_;
  std::vector<Index> lone_rows_;  ///< rows of A on one entry that nothing couples
  Metric metric_;
  std::vector<double> factors_;
  std::vector<std::uint8_t> per_entry_;
};

}  // namespace

bool has_rank_one_couplings(const Form& form) { return function_row_of_entries(form).has_value(); }

Metric rank_one_metric(const Form& form, std::size_t member) {
  const std::vector<Index> function_row = *function_row_of_entries(form);
  const Affine& map = form.function->map;
  std::vector<double> storage(Factors::size(form));
  const Factors factors(form, storage.data());
  bool uniform = true;
  // Tiny steps show the maps alone and huge ones the curvature; each field gets its own.
  for (const double scale : {1e-20, 1.0, 1e20}) {
    std::vector<double> step;
    for (std::size_t f = 0; f < form.fields.size(); ++f) {
      step.insert(step.end(), form.fields[f], scale * std::sqrt(2.0 + static_cast<double>(f)));
    }
    factor_member(form, function_row, member, step.data(), factors);
    for (std::size_t r = 0; r < map.rows(); ++r) {
      const double first = map.coefficients.of(member)[map.row_start[r]];
      if (scale < 1 && !(factors.metric[r] > 1e-24 * scale * first * first)) {
        return Metric::singular;
      }
      uniform = uniform && std::abs(factors.metric[r] / factors.metric[0] - 1) < 1e-14;
    }
  }
  return uniform ? Metric::uniform : Metric::diagonal;
}

std::unique_ptr<Block> make_rank_one_block(Form form, Metric metric) {
  return std::make_unique<RankOneBlock>(std::move(form), metric);
}

}  // namespace netprox
