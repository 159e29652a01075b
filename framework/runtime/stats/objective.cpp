#include "framework/runtime/stats/objective.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "framework/blocks/plugin_call.hpp"
#include "framework/runtime/stats/term_tables.hpp"
#include "framework/simd/vectors.hpp"

namespace netprox {
namespace {

bool is_cost(const Term& term) { return !is_constraint(term) && term.kind != Term::Kind::summand; }

double value_nearby(const Term& term, std::size_t member, const double* argument) {
  std::vector<double> nearest(term.map.rows());
  nearest_in_domain(term, member, argument, nearest.data());
  double value = 0;
  PluginCall(term, {member, 1}).value(nearest.data(), &value);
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

/// Those that count at the reported values, or in the split objective.
double costs_at(const TermTable& term_table, Range range, const double* variables,
                bool TermTable::Account::* counts, double* gross = nullptr) {
  double sum = 0;
  for (const TermTable::Account& account : term_table.accounts) {
    if (account.*counts && is_cost(account.term)) {
      const double cost = cost_of(account.term, range, variables, term_table.size);
      sum += cost;
      if (gross != nullptr) {
        *gross += std::abs(cost);
      }
    }
  }
  return sum;
}

}  // namespace

ObjectiveEvaluator::ObjectiveEvaluator(Iteration& iteration)
    : iteration_(iteration), schedule_(schedule_of_term_tables(iteration.program(), is_cost)) {
  std::array<double, 2> counts{};
  auto& [costs, constraints] = counts;
  for (const TermTable& term_table : iteration.program().term_tables) {
    for (const TermTable::Account& account : term_table.accounts) {
      (is_cost(account.term) ? costs : constraints) += account.term.map.columns.empty() ? 0 : 1;
    }
  }
  iteration.transport().sum(counts);
  has_costs_ = costs > 0;
  has_constraints_ = constraints > 0;
}

/// Adds up what add(term table, range, sums) finds, in a fixed order.
template <std::size_t Size, typename Add>
std::array<double, Size> ObjectiveEvaluator::sum_term_tables(const Add& add) {
  std::vector<std::array<double, Size>> partials(schedule_.pieces().size());
  for_term_tables(iteration_, schedule_,
                  [&](const TermTable& term_table, Range range, std::size_t p) {
                    add(term_table, range, partials[p]);
                  });
  std::array<double, Size> sums{};
  sums.fill(iteration_.failures().is_empty() ? 0 : NAN);
  for (const auto& partial : partials) {
    std::ranges::transform(sums, partial, sums.begin(), std::plus<>());
  }
  iteration_.transport().sum(sums);
  return sums;
}

double ObjectiveEvaluator::objective_at(const double* x) {
  return sum_term_tables<1>([&](const TermTable& term_table, Range range, auto& sums) {
    Scratch scratch;
    sums[0] += costs_at(term_table, range, variables_of(iteration_, term_table, range, x, scratch),
                        &TermTable::Account::in_reported);
  })[0];
}

Objective ObjectiveEvaluator::compare(const double* furthest_copies) {
  const auto [reported, gross, split, across] =
      sum_term_tables<4>([&](const TermTable& term_table, Range range, auto& sums) {
        Scratch scratch;
        const auto costs = [&](const double* x, bool TermTable::Account::* counts,
                               double* sizes = nullptr) {
          return costs_at(term_table, range,
                          variables_of(iteration_, term_table, range, x, scratch), counts, sizes);
        };
        const double* x = iteration_.store().x();
        const double own = costs(x, &TermTable::Account::in_reported, &sums[1]);
        sums[0] += own;
        if (term_table.is_on_slots) {
          sums[2] += costs(nullptr, &TermTable::Account::in_split);
          return;
        }
        const bool is_whole =
            std::ranges::all_of(term_table.accounts, [](const TermTable::Account& account) {
              return account.in_reported && account.in_split;
            });
        const double kept = is_whole ? own : costs(x, &TermTable::Account::in_split);
        sums[2] += kept;
        sums[3] += std::abs(costs(furthest_copies, &TermTable::Account::in_split) - kept);
      });
  return {reported, gross, std::abs(reported - split), across};
}

}  // namespace netprox
