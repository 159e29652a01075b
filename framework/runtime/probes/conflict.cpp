// With q the nearest point of a set to v = A x + b, and y a multiple of v - q, every point w of the
// set has y . w <= y . q. So where the A' y add up to 0, a feasible x needs sum y . (b - q) <= 0.
// The columns of A' y are held to their own terms: against a norm, the small end of a chain of
// gains would pass for 0, and an answer far away for none.

#include "framework/runtime/probes/conflict.hpp"

#include <cmath>
#include <map>

#include "framework/blocks/plugin_call.hpp"
#include "framework/compile/quadratic_part.hpp"
#include "framework/model/affine.hpp"
#include "framework/runtime/output/explanation.hpp"
#include "framework/runtime/policy/settings.hpp"
#include "framework/runtime/policy/termination.hpp"
#include "framework/runtime/probes/derived_functions.hpp"
#include "framework/simd/vectors.hpp"
#include "framework/support/ranks.hpp"

namespace netprox {
namespace {

/// Tried at points of both signs, near and far. Leaving a domain out makes no certificate false.
bool has_a_domain(const Term& term, const Constants& units, std::size_t count) {
  std::vector<double> point(term.map.rows());
  for (std::size_t m = 0; m < count; ++m) {
    for (const double factor : {1.0, -1.0, settings::far_out, -settings::far_out}) {
      for (std::size_t r = 0; r < point.size(); ++r) {
        point[r] = factor * units.of(m)[r] * (1 + static_cast<double>(r % 3));
      }
      double value = 0;
      PluginCall(term, {m, 1}).value(point.data(), &value);
      if (std::isinf(value) && *term.weight.of(m) > 0) {
        return true;
      }
    }
  }
  return false;
}

/// A cost that merely overflows moves the point too, but by an amount that depends on the step.
void project(const Term& term, std::size_t member, const std::vector<double>& v, double unit,
             std::vector<double>& nearest) {
  const PluginCall call(term, {member, 1});
  const double step = term.function->is_set() ? 1 : settings::domain_step * unit * unit;
  call.prox(v.data(), &step, false, nearest.data());
  if (term.function->is_set()) {
    return;
  }
  std::vector<double> again(v.size());
  const double shorter = step / settings::horizon;
  call.prox(v.data(), &shorter, false, again.data());
  for (std::size_t r = 0; r < v.size(); ++r) {
    if (*term.weight.of(member) == 0 ||
        std::abs(again[r] - nearest[r]) > settings::least_margin * unit) {
      nearest = v;
      return;
    }
  }
}

/// Whether v - q shows the set's slope well enough. A row whose breach is left out, or lost in
/// rounding, may yet close the gap when it moves by its own size, as x does for 1 / x <= 1e-5.
bool shows_the_slope(const Affine& rows, const std::vector<double>& v,
                     const std::vector<double>& nearest) {
  std::vector<double> breaches(v.size());
  std::ranges::transform(v, nearest, breaches.begin(),
                         [](double a, double q) { return std::abs(a - q); });
  const double largest = std::ranges::max(breaches);
  double hidden = 0;
  for (std::size_t r = 0; r < v.size(); ++r) {
    if (breaches[r] <= settings::backward_error * largest && !row_columns(rows, r).empty()) {
      hidden += (breaches[r] + settings::rounding * std::abs(v[r])) * std::abs(v[r]);
    }
  }
  return largest * largest > settings::far_out * hidden;
}

}  // namespace

struct Conflict::Breach {
  const Constraint* constraint;
  std::size_t member;
  std::size_t row;
  bool counts;
  double breach;    ///< v - q
  double constant;  ///< b - q
  double gross;     ///< the sum of the sizes of b and q
  double size;      ///< in the row's unit; of the whole term unless it is taken by row
  double terms;     ///< the size of the row's terms
  std::shared_ptr<const std::vector<Index>> entries;
  bool is_evidence = true;

  double unit() const { return constraint->units.of(member)[row]; }
  double multiplier() const { return breach / unit() / unit(); }
};

struct Conflict::Check {
  double backward_error = 0;
  double margin = 0;
  bool holds = false;
};

Conflict::Conflict(const Survey& survey) : survey_(survey) {
  for_shapes(survey.problem, [&](const Shape& shape, bool at_edges) {
    for (const Term& term : shape.terms) {
      if (term.kind != Term::Kind::linear && !term.map.columns.empty()) {
        add(shape, at_edges, term);
      }
    }
  });
}

void Conflict::add(const Shape& shape, bool at_edges, const Term& term) {
  const std::size_t count = shape.members.size();
  std::optional<Affine> linear = equality_rows(term, count);
  if (!linear && term.function->gives_quadratic()) {
    return;
  }
  Constraint own{&shape,
                 at_edges,
                 &term,
                 linear.has_value(),
                 linear || takes_rows_apart(*term.function),
                 linear.value_or(term.map),
                 {}};
  const std::size_t rows = own.rows.rows();
  const Constants units = own.units = survey_.units_of_rows(own.rows, shape, at_edges);
  if (rows == 0 || (!linear && !term.function->is_set() && !has_a_domain(term, units, count))) {
    return;
  }
  if (!own.by_row) {
    own.units = tabulate(count, rows, units.is_shared(), [&](std::size_t m, double* out) {
      std::fill_n(out, rows,
                  std::sqrt(dot(units.of(m), units.of(m), rows) / static_cast<double>(rows)));
    });
  }
  constraints_.push_back(std::move(own));
}

Problem Conflict::problem() const {
  Problem soft = survey_.problem;
  for_shapes(soft, [](Shape& shape, bool) { shape.terms.clear(); });
  for (const Constraint& constraint : constraints_) {
    const Constants& units = constraint.units;
    const std::size_t count = constraint.shape->members.size();
    const std::size_t size = constraint.by_row ? units.size() : 1;
    const auto squares = [&](std::size_t m, double* out) {
      multiply_entries(1, units.of(m), units.of(m), out, size);
    };
    const auto shapes = constraint.at_edges ? &Problem::edge_shapes : &Problem::node_shapes;
    (soft.*shapes)[constraint.shape - (survey_.problem.*shapes).data()].terms.push_back(
        constraint.is_linear ? sum_of_squares(divide_rows(constraint.rows, units, count), 0.5)
                             : squared_distance(*constraint.term,
                                                tabulate(count, size, units.is_shared(), squares)));
  }
  return soft;
}

std::vector<Conflict::Breach> Conflict::breaches_at(const PlaceIndex& index,
                                                    const double* x) const {
  std::vector<Breach> breaches;
  for (const Constraint& constraint : constraints_) {
    const Affine& rows = constraint.rows;
    std::vector<double> v(rows.rows());
    std::vector<double> nearest(rows.rows());
    for (std::size_t m = 0; m < constraint.shape->members.size(); ++m) {
      const Index place = constraint.shape->members[m];
      const auto entries =
          std::make_shared<std::vector<Index>>(index.entries(constraint.at_edges, place));
      const std::vector<double> variables = index.read(constraint.at_edges, place, x);
      const double* units = constraint.units.of(m);
      for (std::size_t r = 0; r < v.size(); ++r) {
        v[r] = apply_row(rows, m, r, variables.data());
      }
      if (!constraint.is_linear) {
        project(*constraint.term, m, v, std::ranges::min(std::span(units, v.size())), nearest);
      }
      const std::size_t first = breaches.size();
      for (std::size_t r = 0; r < v.size(); ++r) {
        const double b = rows.offset.of(m)[r];
        const double breach = v[r] - nearest[r];
        const double gross = std::abs(b) + std::abs(nearest[r]);
        const double terms =
            gross + row_unit(rows, m, r, variables.data()) + settings::floor_share * units[r];
        if (breach != 0) {
          breaches.push_back({&constraint, m, r, index.counts(constraint.at_edges, place), breach,
                              b - nearest[r], gross, std::abs(breach) / units[r], terms, entries});
        }
      }
      const auto own = std::span(breaches).subspan(first);
      if (!constraint.by_row && !own.empty()) {
        const double size = std::ranges::max(own, {}, &Breach::size).size;
        // Leaving out a row turns the set a little, which counts as backward error.
        const bool is_evidence = shows_the_slope(rows, v, nearest);
        for (Breach& breach : own) {
          breach.is_evidence = is_evidence;
          breach.size = breach.size > settings::backward_error * size ? size : 0;
        }
      }
    }
  }
  return breaches;
}

Conflict::Check Conflict::check(const std::vector<Breach>& breaches, double least,
                                const Program& program) const {
  std::vector<double> columns(program.num_entries);
  std::vector<double> gross(program.num_entries);
  std::vector<double> noise(program.num_entries);
  std::array<double, 3> sums{};
  auto& [margin, squares, constants] = sums;
  for (const Breach& breach : breaches) {
    if (breach.size < least) {
      continue;
    }
    const Affine& rows = breach.constraint->rows;
    const double y = breach.multiplier();
    for (Index k = rows.row_start[breach.row]; k < rows.row_start[breach.row + 1]; ++k) {
      if (const double part = y * rows.coefficients.of(breach.member)[k]; part != 0) {
        columns[(*breach.entries)[rows.columns[k]]] += part;
        gross[(*breach.entries)[rows.columns[k]]] += std::abs(part);
        noise[(*breach.entries)[rows.columns[k]]] +=
            std::abs(part / breach.breach) * settings::rounding * breach.terms;
      }
    }
    if (breach.counts) {
      margin += y * breach.constant;
      squares += y * breach.breach;
      constants += std::abs(y) * (breach.gross + breach.unit());
    }
  }
  // A rank has all the rows at its own entries, and takes the others' from their owners.
  std::array<double, 2> errors{};
  auto& [worst, beyond_noise] = errors;
  for (const Batch<EntryField>& batch : program.second_half) {
    std::vector<Index> entries(batch.entries);
    for (std::size_t m = 0; m < batch.places.count(); ++m) {
      list_entries(batch, m, entries.data());
      for (const Index entry : entries) {
        worst = std::max(worst, relative(std::abs(columns[entry]), gross[entry]));
        beyond_noise = std::max(
            beyond_noise, relative(std::max(0.0, std::abs(columns[entry]) -
                                                     settings::multiplier_noise * noise[entry]),
                                   gross[entry]));
      }
    }
  }
  survey_.transport.sum(sums);
  take_greatest_of_ranks(errors, survey_.transport);
  // At the answer the margin is the sum of the squares; what it lacks, the columns' errors hold.
  return {worst, margin,
          beyond_noise <= settings::backward_error && worst <= settings::worst_backward_error &&
              margin > settings::attained_margin * squares &&
              margin > settings::least_margin * constants};
}

Evidence Conflict::evidence_of(const std::vector<Breach>& breaches, double least) const {
  Evidence evidence;
  std::map<std::tuple<bool, Index, const Term*, std::size_t>, double> multipliers;
  for (const Breach& breach : breaches) {
    if (breach.size < least || !breach.counts) {
      continue;
    }
    const Constraint& constraint = *breach.constraint;
    const Term& term = *constraint.term;
    const Index place = constraint.shape->members[breach.member];
    std::vector<MatrixEntry> to_argument{{breach.row, breach.row, 1}};
    if (constraint.is_linear && term.kind == Term::Kind::function) {
      to_argument = term.function->equalities(PluginCall(term, {breach.member, 1}).batch());
    }
    for (const MatrixEntry& entry : to_argument) {
      if (entry.row == breach.row) {
        multipliers[{constraint.at_edges, place, &term, entry.column}] +=
            entry.value * breach.multiplier();
      }
    }
    // Rows with a constant make the conflict; the others only pass it on.
    const bool is_whole = !constraint.by_row || constraint.rows.rows() == 1;
    evidence.mentions.push_back(
        {breach.size * (breach.constant != 0 ? settings::far_out : 1),
         Certificate::Row{constraint.at_edges, place, term.source, breach.row, 0}, is_whole});
  }
  Certificate& certificate = evidence.certificate;
  for (const auto& [key, y] : multipliers) {
    const auto& [at_edge, place, term, row] = key;
    certificate.rows.push_back({at_edge, place, term->source, row, y});
  }
  return evidence;
}

Conflict::Finding Conflict::examine(const Program& program, const double* x) const {
  std::vector<Breach> breaches;
  on_every_rank(survey_.transport, [&] { breaches = breaches_at(PlaceIndex(program), x); });
  std::array<double, 2> greatest{};
  auto& [size, error] = greatest;
  for (const Breach& breach : breaches) {
    size = std::max(size, breach.size);
    error = std::max(error, relative(std::abs(breach.breach), breach.terms));
  }
  take_greatest_of_ranks(greatest, survey_.transport);
  if (error <= settings::feasible_error) {
    return {true, std::nullopt};
  }
  std::erase_if(breaches, [](const Breach& breach) { return !breach.is_evidence; });
  for (const double level : noise_levels) {
    const Check found = check(breaches, level * size, program);
    if (found.holds) {
      Evidence evidence = evidence_of(breaches, level * size);
      evidence.certificate.margin = found.margin;
      evidence.certificate.backward_error = found.backward_error;
      return {false, std::move(evidence)};
    }
  }
  return {};
}

}  // namespace netprox
