#include "framework/runtime/stats/breaches.hpp"

#include <cmath>

#include "framework/blocks/plugin_call.hpp"
#include "framework/model/affine.hpp"
#include "framework/runtime/policy/settings.hpp"
#include "framework/runtime/policy/termination.hpp"
#include "framework/runtime/stats/term_tables.hpp"

namespace netprox {
namespace {

/// One member's variables, and the least size that each counts as.
struct Point {
  const double* variables;
  const double* units;
  double floor;
};

/// `constant` is what A x would have to be.
RowSizes sizes_of_row(const Affine& map, std::size_t member, std::size_t row, const Point& point,
                      double constant) {
  RowSizes sizes{std::abs(constant), std::abs(constant)};
  double largest = 0;
  double second = 0;
  for (Index k = map.row_start[row]; k < map.row_start[row + 1]; ++k) {
    const double a = std::abs(map.coefficients.of(member)[k]);
    const double least = a * point.floor * point.units[map.columns[k]];
    const double own = a * std::abs(point.variables[map.columns[k]]);
    const double term = std::max(own, least / settings::net_slack);
    sizes.gross += std::max(own, least);
    sizes.net += std::min(term, second);
    second = std::max(second, std::min(term, largest));
    largest = std::max(largest, term);
  }
  return sizes;
}

double error_of_row(double breach, const RowSizes& sizes) {
  return relative(std::max(0.0, breach - settings::rounding * sizes.gross), size_for_row(sizes));
}

/// A set that couples its rows, such as a ball, is held as one row of all their lengths; and as its
/// tangent row n . v <= n . q, since the rows of x^3 <= t come in units far apart.
double error_of_member(const Term& term, std::size_t member, const Point& point,
                       const double* argument, const double* nearest) {
  const Affine& map = term.map;
  const bool by_row = term.kind == Term::Kind::equality || term.function->is_separable() ||
                      term.function->gives_equalities();
  double worst = 0;
  double breach_sq = 0;
  double tangent_terms = 0;
  RowSizes squares;
  for (std::size_t r = 0; r < map.rows(); ++r) {
    const double breach = std::abs(argument[r] - nearest[r]);
    if (by_row && breach == 0) {
      continue;
    }
    // A linear set moves its rows to values of their own size, which are no constants.
    const bool is_linear = term.kind == Term::Kind::function && term.function->gives_equalities();
    RowSizes sizes = sizes_of_row(map, member, r, point,
                                  (is_linear ? 0 : nearest[r]) - map.offset.of(member)[r]);
    if (by_row) {
      sizes.gross += is_linear ? std::abs(nearest[r]) : 0;
      worst = std::max(worst, error_of_row(breach, sizes));
    }
    breach_sq += breach * breach;
    tangent_terms += breach * sizes.gross;
    squares.gross += sizes.gross * sizes.gross;
    squares.net +=
        nearest[r] * nearest[r] + std::pow(point.floor * row_unit(map, member, r, point.units), 2);
  }
  if (by_row) {
    return worst;
  }
  return std::max(
      error_of_row(std::sqrt(breach_sq), {std::sqrt(squares.gross), std::sqrt(squares.net)}),
      tangent_terms > 0 ? relative(breach_sq, settings::net_slack * tangent_terms) : 0);
}

/// A block holds its own equalities to rounding, unless they contradict one another: it then leaves
/// some out, and the iteration shows nothing of it.
double error_in_block(const Term& term, Range range, std::size_t size, Point point) {
  double worst = 0;
  for (std::size_t m = range.first; m < range.end();
       ++m, point.variables += size, point.units += size) {
    for (std::size_t r = 0; r < term.map.rows(); ++r) {
      const double breach = std::abs(apply_row(term.map, m, r, point.variables));
      if (breach != 0 && !row_columns(term.map, r).empty()) {
        const double gross = sizes_of_row(term.map, m, r, point, term.map.offset.of(m)[r]).gross;
        worst = std::max(worst, relative(breach, gross));
      }
    }
  }
  return worst;
}

void add_breaches(const Term& term, Range range, std::size_t size, Point point, Breaches& worst) {
  Scratch scratch;
  const std::size_t rows = term.map.rows();
  const double* arguments = arguments_of(term.map, range, point.variables, size, scratch);
  double* nearest = scratch.take(range.count * rows);
  if (term.kind == Term::Kind::equality) {
    std::fill_n(nearest, range.count * rows, 0.0);
  } else {
    double* steps = scratch.take(range.count);
    std::fill_n(steps, range.count, 1.0);
    PluginCall(term, range).prox(arguments, steps, false, nearest);
  }
  // A node's share of a constraint is no measure of the whole one's breach.
  const bool is_whole = term.source.scope != Source::Scope::network;
  for (std::size_t i = 0; is_whole && i < range.count * rows; ++i) {
    worst.violation = std::max(worst.violation, std::abs(arguments[i] - nearest[i]));
  }
  for (std::size_t m = 0; m < range.count; ++m, point.variables += size, point.units += size) {
    worst.row_error = std::max(
        worst.row_error,
        error_of_member(term, range.first + m, point, arguments + m * rows, nearest + m * rows));
  }
}

}  // namespace

Breaches own_breaches(Iteration& iteration, double floor) {
  const Schedule schedule = schedule_of_term_tables(iteration.program(), is_constraint);
  std::vector<Breaches> partials(schedule.pieces().size());
  for_term_tables(
      iteration, schedule, [&](const TermTable& term_table, Range range, std::size_t p) {
        Scratch scratch;
        const Point point{
            variables_of(iteration, term_table, range, iteration.store().x(), scratch),
            units_of(iteration, term_table, range, scratch), floor};
        Point own{term_table.is_on_slots ? nullptr : point.variables, point.units, floor};
        for (const TermTable::Account& account : term_table.accounts) {
          if (!account.holds_alone) {
            continue;
          }
          if (account.in_reported && is_constraint(account.term)) {
            add_breaches(account.term, range, term_table.size, point, partials[p]);
          }
          if (account.term.kind == Term::Kind::equality) {
            own.variables = own.variables != nullptr
                                ? own.variables
                                : variables_of(iteration, term_table, range, nullptr, scratch);
            partials[p].block_error = std::max(
                partials[p].block_error, error_in_block(account.term, range, term_table.size, own));
          }
        }
      });
  Breaches worst;
  for (const Breaches& partial : partials) {
    worst = {std::max(worst.violation, partial.violation),
             std::max(worst.row_error, partial.row_error),
             std::max(worst.block_error, partial.block_error)};
  }
  if (!iteration.links().is_empty()) {
    for (const auto& [breach, gross] : iteration.links().rows_of_shares(
             iteration.store().x(), iteration.units(), floor, iteration.transport())) {
      worst.row_error = std::max(worst.row_error, error_of_row(breach, {gross, 0}));
    }
  }
  return worst;
}

}  // namespace netprox
