#include "framework/rewrite/recovery.hpp"

#include <algorithm>
#include <cmath>
#include <netprox/error.hpp>

#include "framework/model/affine.hpp"
#include "framework/model/made_up.hpp"
#include "framework/rewrite/records.hpp"
#include "framework/rewrite/reports.hpp"

namespace netprox {
namespace {

std::vector<double> entries_of_network(const Shape& network, const Values& values) {
  std::vector<double> x(shape_entries(network));
  double* next = x.data();
  const auto add = [&](const std::string& name) {
    const std::span<const double> more = values.global(name);
    std::transform(more.begin(), more.end(), next, next, std::plus<>());
  };
  for (const Variable& variable : network.variables) {
    if (variable.owner == Variable::Owner::total) {
      add(name_of_total(variable.name, Report::Over::nodes));
      add(name_of_total(variable.name, Report::Over::edges));
    } else {
      add(variable.name);
    }
    next += variable.size;
  }
  return x;
}

double breach_of(const Term& term, const std::vector<double>& x) {
  std::vector<double> argument(term.map.rows());
  std::vector<double> nearest(argument.size());
  for (std::size_t r = 0; r < argument.size(); ++r) {
    argument[r] = apply_row(term.map, 0, r, x.data());
  }
  if (term.kind == Term::Kind::function) {
    const double step = 1;
    try {
      term.function->prox(InstanceBatch(term, 0).get(), argument.data(), &step, false,
                          nearest.data());
    } catch (const PluginError&) {
      return 0;  // the rounds have reported it
    }
  }
  double worst = 0;
  for (std::size_t r = 0; r < argument.size(); ++r) {
    worst = std::max(worst, std::abs(argument[r] - nearest[r]));
  }
  return std::min(worst, std::numeric_limits<double>::max());
}

}  // namespace

std::string name_of_total(const std::string& total, Report::Over over) {
  return made_up(total + (over == Report::Over::nodes ? " at nodes" : " at edges"));
}

Recovery::Answer Recovery::answer(Values rewritten, Transport& transport) const {
  Answer answer{std::move(rewritten)};
  if (!is_needed) {
    return answer;
  }
  Values& values = answer.values;
  const auto add_all = [&](const std::vector<Report>& reports) {
    for (const Report& report : reports) {
      add_report(report, rank_of_node, values, transport);
    }
  };
  add_all(variables);
  take_exact_values(watched, network, values, transport);
  add_all(multipliers);
  add_all(totals);
  std::vector<double> x = entries_of_network(network, values);
  for (const Substitution& substitution : substituted.entries) {
    const auto [variable, entry] = variable_at(network, substitution.entry);
    numbers_of(values, variable->name)[entry] = x[substitution.entry] =
        substitution.change(x) + substitution.offset + 0.0;
  }
  for (const Term& term : network.terms) {
    if (term.kind == Term::Kind::equality ||
        (term.kind == Term::Kind::function && term.function->is_set())) {
      answer.violation = std::max(answer.violation, breach_of(term, x));
    }
  }
  add_all(written);
  keep_users_own(values.nodes, *graph);
  keep_users_own(values.edges, *graph);
  keep_users_own(values.globals);
  return answer;
}

}  // namespace netprox
