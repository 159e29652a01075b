#include "framework/rewrite/rewrite.hpp"

#include <algorithm>
#include <utility>

#include "framework/model/made_up.hpp"
#include "framework/rewrite/editing.hpp"
#include "framework/rewrite/rules.hpp"
#include "framework/support/ranks.hpp"

namespace netprox {
namespace {

bool is_ordinary(const Shape& shape) {
  using enum Variable::Owner;
  return std::ranges::all_of(shape.variables,
                             [](const Variable& v) {
                               return !is_made_up(v.name) &&
                                      (v.owner == self || v.owner == from || v.owner == to);
                             }) &&
         std::ranges::count(shape.terms, Term::Kind::summand, &Term::kind) == 0;
}

bool is_ordinary(const Problem& problem) {
  const auto all_are = [](const std::vector<Shape>& shapes) {
    return std::ranges::all_of(shapes, [](const Shape& shape) { return is_ordinary(shape); });
  };
  return problem.network.variables.empty() && problem.network.terms.empty() &&
         problem.reports.empty() && all_are(problem.node_shapes) && all_are(problem.edge_shapes);
}

}  // namespace

Recovery rewrite(Problem& problem, Target target, Transport& transport) {
  Recovery recovery;
  recovery.is_needed = greatest_of_ranks(is_ordinary(problem) ? 0 : 1, transport) > 0;
  if (!recovery.is_needed) {
    return recovery;
  }
  recovery.graph = problem.graph;
  recovery.rank_of_node = problem.rank_of_node;
  recovery.written = std::exchange(problem.reports, {});
  give_all_a_shape(problem, transport.rank());
  const std::vector<bool> is_agreed = agreed_network_variables(problem, transport);
  substitute_free_entries(problem, recovery, transport);
  if (target == Target::merged) {
    give_network_terms_to_first_node(problem, recovery);
    watch_exact_values(problem, recovery);
    give_network_variables_to_first_node(problem, recovery);
  } else {
    on_every_rank(transport, [&] { spread_network_terms(problem, recovery); });
    watch_exact_values(problem, recovery);
    copy_network_variables(problem, is_agreed, recovery);
  }
  reach_over_edges(problem, target, recovery, transport);
  for (std::vector<Shape>* shapes : {&problem.node_shapes, &problem.edge_shapes}) {
    std::erase_if(
        *shapes, [](const Shape& shape) { return shape.variables.empty() && shape.terms.empty(); });
  }
  problem.network = Problem().network;
  return recovery;
}

}  // namespace netprox
