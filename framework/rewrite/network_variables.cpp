#include <fmt/format.h>

#include <algorithm>
#include <netprox/error.hpp>

#include "framework/model/made_up.hpp"
#include "framework/rewrite/editing.hpp"
#include "framework/rewrite/rules.hpp"
#include "framework/support/ranks.hpp"

namespace netprox {
namespace {

/// For each of the network's variables, 1 where its copies must be equal. Those of a made-up one
/// that only the network's own terms use need not be: by convexity their mean is as good as they
/// are.
std::vector<double> find_agreed(const Problem& problem) {
  const std::vector<Variable>& variables = problem.network.variables;
  std::vector<double> is_agreed(variables.size());
  for (std::size_t v = 0; v < variables.size(); ++v) {
    is_agreed[v] =
        variables[v].owner == Variable::Owner::self && !is_made_up(variables[v].name) ? 1 : 0;
  }
  for (const std::vector<Shape>* shapes : {&problem.node_shapes, &problem.edge_shapes}) {
    for (const Shape& shape : *shapes) {
      for (const Variable& used : shape.variables) {
        if (used.owner != Variable::Owner::network) {
          continue;
        }
        const auto found = std::ranges::find_if(variables, [&](const Variable& v) {
          return v.owner == Variable::Owner::self && v.name == used.name && v.size == used.size;
        });
        if (found == variables.end()) {
          throw Error(
              fmt::format("the network has no variable '{}' of size {}", used.name, used.size));
        }
        is_agreed[found - variables.begin()] = 1;
      }
    }
  }
  return is_agreed;
}

void rename_to_copies(std::vector<Shape>& shapes, Variable::Owner owner) {
  for (Shape& shape : shapes) {
    for (Variable& variable : shape.variables) {
      if (variable.owner == Variable::Owner::network) {
        variable = copy_of(variable, owner);
      }
    }
  }
}

}  // namespace

std::vector<bool> agreed_network_variables(const Problem& problem, Transport& transport) {
  std::vector<double> is_agreed;
  on_every_rank(transport, [&] { is_agreed = find_agreed(problem); });
  take_greatest_of_ranks(is_agreed, transport);
  if (std::ranges::count(is_agreed, 1) > 0) {
    require_connected(*problem.graph, "a variable of the whole network");
  }
  return {is_agreed.begin(), is_agreed.end()};
}

void copy_network_variables(Problem& problem, const std::vector<bool>& is_agreed,
                            Recovery& recovery) {
  using enum Variable::Owner;
  rename_to_copies(problem.node_shapes, self);
  rename_to_copies(problem.edge_shapes, from);
  for (std::size_t v = 0; v < is_agreed.size(); ++v) {
    const Variable& variable = problem.network.variables[v];
    if (variable.owner != self) {
      continue;
    }
    const Variable copy = copy_of(variable, self);
    recovery.copied.emplace(copy.name, variable.name);
    Report mean{
        variable.name, Report::Over::nodes, {}, Report::Reduction::sum, Report::Role::variable};
    for (Shape& shape : problem.node_shapes) {
      entry_of(shape, copy);
      mean.formulas.push_back(
          copy_formula(shape.members, copy, 1 / static_cast<double>(problem.graph->num_nodes())));
    }
    recovery.variables.push_back(std::move(mean));
    if (is_agreed[v] && variable.size > 0) {
      recovery.links.push_back({copy.name, copy.size, NetworkLink::Kind::copies});
      for (Shape& shape : problem.edge_shapes) {
        shape.terms.push_back(tie_term(shape, copy_of(variable, from), copy_of(variable, to),
                                       "the ends agree on their copies"));
      }
    }
  }
}

}  // namespace netprox
