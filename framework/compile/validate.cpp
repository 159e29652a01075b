#include "framework/compile/validate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <netprox/error.hpp>
#include <numeric>

#include "framework/model/affine.hpp"

namespace netprox {
namespace {

void require(bool holds, std::string_view rule) {
  if (!holds) {
    throw Error(fmt::format("the problem is not well formed: {}", rule));
  }
}

void validate(const Affine& map, std::size_t entries) {
  require(map.row_start.size() > 1 && map.row_start.front() == 0 &&
              map.row_start.back() == map.columns.size() &&
              std::is_sorted(map.row_start.begin(), map.row_start.end()),
          "a map's row_start must run from 0 to the number of its coefficients");
  require(map.coefficients.size() == map.columns.size() && map.offset.size() == map.rows(),
          "a map needs a coefficient for each column and an offset for each row");
  for (std::size_t r = 0; r < map.rows(); ++r) {
    const auto columns = row_columns(map, r);
    require(std::is_sorted(columns.begin(), columns.end(), std::less_equal<>()) &&
                (columns.empty() || columns.back() < entries),
            "the columns of a row must ascend within the shape's entries");
  }
}

void validate(const Term& term, std::size_t entries) {
  validate(term.map, entries);
  require(term.kind != Term::Kind::linear || term.map.rows() == 1, "a linear term has one row");
  if (term.kind == Term::Kind::function) {
    require(term.function != nullptr, "a term has no function");
    require(term.arguments.size() == term.function->parameters().size() && term.weight.size() == 1,
            "a term needs one weight, and an argument for each parameter");
    require(std::reduce(term.part_sizes.begin(), term.part_sizes.end()) == term.map.rows(),
            "a term's parts must add up to its rows");
  }
}

bool may_have(const Variable& variable, bool at_edges) {
  switch (variable.owner) {
    case Variable::Owner::self:
      return !(at_edges && variable.is_port);
    case Variable::Owner::from:
    case Variable::Owner::to:
      return at_edges;
    case Variable::Owner::network:
      return !variable.is_port;
    case Variable::Owner::edges:
    case Variable::Owner::neighbours:
      return !at_edges && variable.is_port;
    case Variable::Owner::total:
      break;
  }
  return false;
}

void validate_network(const Shape& network) {
  for (const Variable& variable : network.variables) {
    require(!variable.is_port && (variable.owner == Variable::Owner::self ||
                                  variable.owner == Variable::Owner::total),
            "the network has only its own variables and totals");
  }
  for (const Term& term : network.terms) {
    require(term.kind != Term::Kind::summand, "only nodes and edges have summands");
    validate(term, shape_entries(network));
  }
}

void validate(const std::vector<Shape>& shapes, const Graph& graph, bool at_edges) {
  std::vector<bool> taken(at_edges ? graph.num_edges() : graph.num_nodes());
  for (const Shape& shape : shapes) {
    std::size_t entries = 0;
    bool has_port = false;
    for (const Variable& variable : shape.variables) {
      require(may_have(variable, at_edges), "only an edge has ends, and only a node has ports");
      has_port = has_port || (!at_edges && variable.is_port);
      entries += shape.entries(variable);
    }
    for (const Index place : shape.members) {
      require(place < taken.size() && !taken[place], "a node or edge is in one shape at most");
      require(!has_port || graph.degree(place) == shape.degree,
              "the members of a shape with a port must have its degree");
      taken[place] = true;
    }
    for (const Term& term : shape.terms) {
      validate(term, entries);
    }
  }
}

}  // namespace

void validate(const Problem& problem, int num_ranks) {
  require(problem.graph != nullptr, "it has no graph");
  require(problem.rank_of_node.size() == problem.graph->num_nodes() ||
              (problem.rank_of_node.empty() && num_ranks == 1),
          "on several ranks each node needs a rank");
  require(std::all_of(problem.rank_of_node.begin(), problem.rank_of_node.end(),
                      [&](int rank) { return rank >= 0 && rank < num_ranks; }),
          "a node is on a rank that does not exist");
  validate(problem.node_shapes, *problem.graph, false);
  validate(problem.edge_shapes, *problem.graph, true);
  validate_network(problem.network);
}

}  // namespace netprox
