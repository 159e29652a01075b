#include "framework/runtime/stats/ledgers.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "framework/blocks/plugin_call.hpp"
#include "framework/blocks/vectors.hpp"
#include "framework/model/affine.hpp"
#include "framework/model/greatest.hpp"
#include "framework/runtime/kernels/slot_kernels.hpp"

namespace netprox {
namespace {

bool is_constraint(const Term& term) {
  return term.kind == Term::Kind::equality ||
         (term.kind == Term::Kind::function && term.function->is_set());
}

/// A x + b, member after member.
const double* arguments_of(const Affine& map, Range range, const double* variables,
                           std::size_t size, Scratch& scratch) {
  const std::size_t rows = map.rows();
  double* arguments = scratch.take(range.count * rows);
  if (range.count < rows) {
    for (std::size_t m = 0; m < range.count; ++m) {
      for (std::size_t r = 0; r < rows; ++r) {
        arguments[m * rows + r] = apply_row(map, range.first + m, r, variables + m * size);
      }
    }
    return arguments;
  }
  // The same sums in the same order, with the long loop innermost.
  for (std::size_t r = 0; r < rows; ++r) {
    copy_runs(map.offset.of(range.first) + r, map.offset.stride(), arguments + r, rows, range.count,
              1);
    for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
      const double* coefficient = map.coefficients.of(range.first) + k;
      const double* variable = variables + map.columns[k];
      const std::size_t stride = map.coefficients.stride();
      for (std::size_t m = 0; m < range.count; ++m) {
        arguments[m * rows + r] += coefficient[m * stride] * variable[m * size];
      }
    }
  }
  return arguments;
}

/// The value at the nearest point of the function's domain.
double value_nearby(const Term& term, std::size_t member, const double* argument) {
  const std::size_t rows = term.map.rows();
  const double step = std::max(1e-24 * dot(argument, argument, rows), 1e-30);
  const PluginCall call(term, {member, 1});
  std::vector<double> nearest(rows);
  call.prox(argument, &step, false, nearest.data());
  double value = 0;
  call.value(nearest.data(), &value);
  return value;
}

double cost_of(const Term& term, Range range, const double* variables, std::size_t size) {
  Scratch scratch;
  const double* arguments = arguments_of(term.map, range, variables, size, scratch);
  if (term.kind == Term::Kind::linear) {
    return std::accumulate(arguments, arguments + range.count, 0.0);
  }
  double* values = scratch.take(range.count);
  PluginCall(term, range).value(arguments, values);
  double* weights = scratch.take(range.count);
  copy_runs(term.weight.of(range.first), term.weight.stride(), weights, 1, range.count, 1);
  for (std::size_t m = 0, end = all_finite(values, range.count) ? 0 : range.count; m < end; ++m) {
    if (weights[m] == 0) {
      values[m] = 0;
    } else if (std::isinf(values[m])) {
      values[m] = value_nearby(term, range.first + m, arguments + m * term.map.rows());
    }
    if (std::isnan(values[m])) {
      throw BlockFailure(range.first + m, "the value of " + term.function->name() + " in " +
                                              term.function->library().string() + " is NaN");
    }
  }
  return dot(weights, values, range.count);
}

double breach_of(const Term& term, Range range, const double* variables, std::size_t size) {
  Scratch scratch;
  const std::size_t total = range.count * term.map.rows();
  const double* arguments = arguments_of(term.map, range, variables, size, scratch);
  double* nearest = scratch.take(total);
  if (term.kind == Term::Kind::equality) {
    std::fill_n(nearest, total, 0.0);
  } else {
    double* steps = scratch.take(range.count);
    std::fill_n(steps, range.count, 1.0);
    PluginCall(term, range).prox(arguments, steps, false, nearest);
  }
  double worst = 0;
  for (std::size_t i = 0; i < total; ++i) {
    worst = std::max(worst, std::abs(arguments[i] - nearest[i]));
  }
  return worst;
}

void add_costs(Iteration& iteration, const Ledger& ledger, Range range, Objective& sums) {
  Scratch scratch;
  std::array<const double*, 2> variables{};
  const auto cost = [&](const Term& term, bool reported) {
    const double*& at = variables[reported ? 1 : 0];
    at = at != nullptr ? at : variables_of(iteration, ledger, range, reported, scratch);
    return cost_of(term, range, at, ledger.size);
  };
  for (const Ledger::Account& account : ledger.accounts) {
    if (is_constraint(account.term)) {
      continue;
    }
    const double reported = account.in_reported ? cost(account.term, true) : 0;
    sums.reported += reported;
    if (account.in_split) {
      sums.split +=
          account.in_reported && !ledger.is_on_slots ? reported : cost(account.term, false);
    }
  }
}

/// Calls visit(ledger, range, the piece's number) for all chunks, and logs any failure.
template <typename Visit>
void for_ledgers(Iteration& iteration, const Schedule& schedule, const Visit& visit) {
  iteration.workers().run(schedule, [&](const Piece& piece, std::size_t p) {
    const Ledger& ledger = iteration.program().ledgers[piece.batch];
    try {
      piece.for_chunks([&](Range range) { visit(ledger, range, p); });
    } catch (const BlockFailure& failure) {
      iteration.note(ledger.places, failure);
    }
  });
}

}  // namespace

const double* variables_of(Iteration& iteration, const Ledger& ledger, Range range, bool reported,
                           Scratch& scratch) {
  double* variables = scratch.take(range.count * ledger.size);
  std::fill_n(variables, range.count * ledger.size, 0.0);
  for (const Ledger::Piece& piece : ledger.pieces) {
    Scratch inner;
    const double* from = nullptr;
    if (!ledger.is_on_slots) {
      from = iteration.store().x() + piece.start + range.first * piece.size;
    } else if (reported && !piece.is_own) {
      double* hat = inner.take(range.count * piece.size);
      gather_entries(iteration.store().slots(piece.batch, piece.field, range), hat);
      from = hat;
    } else {
      from = iteration.store().view(piece.batch, piece.field, range, inner).half;
    }
    copy_runs(from, piece.size, variables + piece.offset, ledger.size, range.count, piece.size);
  }
  return variables;
}

Ledgers::Ledgers(Iteration& iteration) : iteration_(iteration) {
  const std::vector<Ledger>& ledgers = iteration.program().ledgers;
  std::vector<Schedule::Load> loads;
  for (std::size_t l = 0; l < ledgers.size(); ++l) {
    std::size_t work = ledgers[l].size;
    for (const Ledger::Account& account : ledgers[l].accounts) {
      work += 2 * (account.term.map.columns.size() + account.term.map.rows());
      has_costs_ =
          has_costs_ || (!is_constraint(account.term) && !account.term.map.columns.empty());
    }
    if (ledgers[l].places.reach != Reach::replica && !ledgers[l].accounts.empty()) {
      loads.push_back({l, ledgers[l].places.count(), ledgers[l].size, static_cast<double>(work)});
    }
  }
  schedule_ = Schedule(loads);
  double ranks_with_costs = has_costs_ ? 1 : 0;
  iteration.transport().sum({&ranks_with_costs, 1});
  has_costs_ = ranks_with_costs > 0;
}

Objective Ledgers::objective() {
  partials_.assign(schedule_.pieces().size(), {});
  for_ledgers(iteration_, schedule_, [&](const Ledger& ledger, Range range, std::size_t p) {
    add_costs(iteration_, ledger, range, partials_[p]);
  });
  const double start = iteration_.failures().is_empty() ? 0 : NAN;
  std::array sums{start, start};
  for (const Objective& partial : partials_) {
    sums[0] += partial.reported;
    sums[1] += partial.split;
  }
  iteration_.transport().sum(sums);
  return {sums[0], sums[1]};
}

double Ledgers::violation() {
  std::vector<double> worst(schedule_.pieces().size() + 1);
  for_ledgers(iteration_, schedule_, [&](const Ledger& ledger, Range range, std::size_t p) {
    Scratch scratch;
    const double* variables = nullptr;
    for (const Ledger::Account& account : ledger.accounts) {
      if (account.in_reported && is_constraint(account.term)) {
        variables = variables != nullptr ? variables
                                         : variables_of(iteration_, ledger, range, true, scratch);
        worst[p] = std::max(worst[p], breach_of(account.term, range, variables, ledger.size));
      }
    }
  });
  return std::min(
      greatest_of_ranks(*std::max_element(worst.begin(), worst.end()), iteration_.transport()),
      std::numeric_limits<double>::max());
}

}  // namespace netprox
