// Where one factorisation joins all places, nothing need travel along the edges. The first node
// then holds the network's variables, totals and terms, and the other places refer to them. A total
// T of m summands r becomes the rows r - T / m, which must add up to 0.

#include <algorithm>
#include <utility>

#include "framework/model/affine.hpp"
#include "framework/model/made_up.hpp"
#include "framework/rewrite/editing.hpp"
#include "framework/rewrite/rules.hpp"

namespace netprox {
namespace {

Shape& shape_of_first_node(Problem& problem) {
  return *std::ranges::find_if(problem.node_shapes,
                               [](const Shape& shape) { return shape.members.front() == 0; });
}

template <typename Visit>
void for_place_shapes(Problem& problem, const Visit& visit) {
  std::ranges::for_each(problem.node_shapes, visit);
  std::ranges::for_each(problem.edge_shapes, visit);
}

Affine run_of(Shape& shape, const Variable& of_network) {
  return entry_run(entry_of(shape, with_owner(of_network, Variable::Owner::network)),
                   of_network.size);
}

void balance_summands(Problem& problem, const Variable& total) {
  const auto adds_to_it = [&](const Term& term) {
    return term.kind == Term::Kind::summand && term.total == total.name;
  };
  std::size_t count = 0;
  for_place_shapes(problem, [&](const Shape& shape) {
    count += shape.members.size() * std::ranges::count_if(shape.terms, adds_to_it);
  });
  if (count == 0 && total.size > 0) {
    Shape& first = shape_of_first_node(problem);
    first.terms.push_back(link_term(run_of(first, total), total.source, "the sum is empty"));
    return;
  }
  std::vector<MatrixEntry> difference;
  for (std::size_t k = 0; k < total.size; ++k) {
    difference.push_back({k, k, 1});
    difference.push_back({k, total.size + k, -1 / static_cast<double>(count)});
  }
  for_place_shapes(problem, [&](Shape& shape) {
    for (Term& term : shape.terms) {
      if (adds_to_it(term)) {
        const std::size_t members = shape.members.size();
        term.map = compose(difference, stack({term.map, run_of(shape, total)}, members), members);
        term.source = total.source;
        term.source.scope = Source::Scope::link;
        term.source.note = "a part of the sum";
      }
    }
  });
}

}  // namespace

void give_network_terms_to_first_node(Problem& problem, Recovery& recovery) {
  recovery.network = problem.network;
  note_totals(problem, recovery);
  if (problem.network.variables.empty() && problem.network.terms.empty()) {
    return;
  }
  split_shapes(problem.node_shapes, [](Index node) { return node == 0 ? 0 : 1; });
  Shape& first = shape_of_first_node(problem);
  std::vector<Affine> pieces;
  for (const Variable& variable : problem.network.variables) {
    pieces.push_back(run_of(first, variable));
    if (variable.owner == Variable::Owner::total) {
      require_connected(*problem.graph, "a sum over the network");
      balance_summands(problem, variable);
    }
  }
  std::vector<Index> column_of = stack(pieces, 1).columns;
  for (Term term : problem.network.terms) {
    std::vector<MatrixEntry> matrix{{term.map.rows() - 1, 0, 0}};
    for (std::size_t r = 0; r < term.map.rows(); ++r) {
      for (Index k = term.map.row_start[r]; k < term.map.row_start[r + 1]; ++k) {
        matrix.push_back({r, column_of[term.map.columns[k]], term.map.coefficients.of(0)[k]});
      }
    }
    const Constants offset = term.map.offset;
    term.map = compose(std::move(matrix), identity_map(shape_entries(first) + 1), 1);
    term.map = without_zeros(term.map, 1);
    term.map.offset = offset;
    term.source.scope = Source::Scope::network;
    if (!term.multiplier.empty()) {
      const Variable own{made_up(term.multiplier), term.map.rows(), false, {}, {}};
      recovery.multipliers.push_back({std::exchange(term.multiplier, own.name),
                                      Report::Over::nodes,
                                      {copy_formula({0}, own)},
                                      Report::Reduction::sum,
                                      Report::Role::multiplier});
    }
    first.terms.push_back(std::move(term));
  }
}

void give_network_variables_to_first_node(Problem& problem, Recovery& recovery) {
  using enum Variable::Owner;
  for_place_shapes(problem, [&, holder = &shape_of_first_node(problem)](Shape& shape) {
    const bool is_holder = &shape == holder;
    for (Variable& variable : shape.variables) {
      variable =
          variable.owner == network ? copy_of(variable, is_holder ? self : network) : variable;
    }
  });
  for (const Variable& variable : problem.network.variables) {
    if (variable.owner == self) {
      recovery.variables.push_back({variable.name,
                                    Report::Over::nodes,
                                    {copy_formula({0}, copy_of(variable, self))},
                                    Report::Reduction::sum,
                                    Report::Role::variable});
    }
  }
}

}  // namespace netprox
