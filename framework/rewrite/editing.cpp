#include "framework/rewrite/editing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <netprox/error.hpp>

#include "framework/model/affine.hpp"
#include "framework/model/made_up.hpp"
#include "framework/model/shapes.hpp"

namespace netprox {
namespace {

template <typename IsOwn>
void cover(std::vector<Shape>& shapes, std::size_t count, const IsOwn& is_own) {
  std::erase_if(shapes, [](const Shape& shape) { return shape.members.empty(); });
  std::vector<bool> is_covered(count);
  for (const Shape& shape : shapes) {
    for (const Index member : shape.members) {
      is_covered[member] = true;
    }
  }
  Shape rest;
  for (Index place = 0; place < count; ++place) {
    if (!is_covered[place] && is_own(place)) {
      rest.members.push_back(place);
    }
  }
  if (!rest.members.empty()) {
    shapes.push_back(std::move(rest));
  }
}

}  // namespace

void give_all_a_shape(Problem& problem, int rank) {
  const Graph& graph = *problem.graph;
  const auto is_own = [&](Index node) {
    return problem.rank_of_node.empty() || problem.rank_of_node[node] == rank;
  };
  cover(problem.node_shapes, graph.num_nodes(), is_own);
  cover(problem.edge_shapes, graph.num_edges(),
        [&](Index e) { return is_own(graph.edges()[e].from) || is_own(graph.edges()[e].to); });
}

void split_shapes(std::vector<Shape>& shapes, const std::function<std::uint64_t(Index)>& key) {
  std::vector<Shape> parts;
  for (Shape& shape : shapes) {
    std::vector<std::uint64_t> keys(shape.members.size());
    std::ranges::transform(shape.members, keys.begin(), key);
    if (std::ranges::adjacent_find(keys, std::not_equal_to<>()) == keys.end()) {
      parts.push_back(std::move(shape));
    } else {
      std::ranges::move(split_shape(shape, keys), std::back_inserter(parts));
    }
  }
  shapes = std::move(parts);
}

void split_by_degree(Problem& problem) {
  const Graph& graph = *problem.graph;
  split_shapes(problem.node_shapes, [&](Index node) { return graph.degree(node); });
  for (Shape& shape : problem.node_shapes) {
    shape.degree = graph.degree(shape.members.front());
  }
}

Variable copy_of(Variable variable, Variable::Owner owner) {
  variable.name = made_up("the network's " + spoken(variable.name));
  variable.owner = owner;
  return variable;
}

std::size_t entry_of(Shape& shape, const Variable& variable) {
  std::size_t first = 0;
  for (const Variable& known : shape.variables) {
    if (known.owner == variable.owner && known.name == variable.name) {
      return first;
    }
    first += shape.entries(known);
  }
  shape.variables.push_back(variable);
  return first;
}

Variable with_owner(Variable variable, Variable::Owner owner) {
  variable.owner = owner;
  return variable;
}

Term link_term(Affine rows, Source source, std::string note) {
  Term term;
  term.kind = Term::Kind::equality;
  term.map = std::move(rows);
  term.source = std::move(source);
  term.source.note = std::move(note);
  term.source.scope = Source::Scope::link;
  return term;
}

Term tie_term(Shape& shape, const Variable& a, const Variable& b, std::string note) {
  const std::size_t first = entry_of(shape, a);
  const std::size_t second = entry_of(shape, b);
  Affine rows;
  std::vector<double> signs;
  for (std::size_t k = 0; k < a.size; ++k) {
    rows.columns.push_back(static_cast<Index>(std::min(first, second) + k));
    rows.columns.push_back(static_cast<Index>(std::max(first, second) + k));
    rows.row_start.push_back(static_cast<Index>(rows.columns.size()));
    signs.insert(signs.end(), {1, -1});
  }
  rows.coefficients = Constants::shared(std::move(signs));
  rows.offset = Constants::shared(std::vector<double>(a.size));
  return link_term(std::move(rows), a.source, std::move(note));
}

Formula copy_formula(std::vector<Index> members, const Variable& input, double factor) {
  Affine result = identity_map(input.size);
  result.coefficients = Constants::shared(std::vector(input.size, factor));
  return {{std::move(members), 0, {input}, {}}, std::move(result), input.cols, input.labels};
}

void require_connected(const Graph& graph, const std::string& what) {
  if (const std::string nodes = name_components(graph); !nodes.empty()) {
    throw Error(
        fmt::format("{} needs a connected graph, but {} lie in different components", what, nodes));
  }
}

}  // namespace netprox
