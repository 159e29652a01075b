#include "framework/model/shapes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <unordered_map>

#include "framework/support/disjoint_sets.hpp"

namespace netprox {

Shape select_members(const Shape& shape, std::span<const Index> positions) {
  Shape part{{}, shape.degree, shape.variables, shape.terms};
  part.members.reserve(positions.size());
  for (const Index position : positions) {
    part.members.push_back(shape.members[position]);
  }
  for (Term& term : part.terms) {
    for (Constants* constants : {&term.map.coefficients, &term.map.offset, &term.weight}) {
      *constants = constants->select(positions);
    }
    for (Constants& argument : term.arguments) {
      argument = argument.select(positions);
    }
  }
  return part;
}

std::vector<Shape> split_shape(const Shape& shape, std::span<const std::uint64_t> keys) {
  std::unordered_map<std::uint64_t, std::size_t> class_of_key;
  std::vector<std::vector<Index>> classes;
  for (Index m = 0; m < keys.size(); ++m) {
    const auto [found, is_new] = class_of_key.try_emplace(keys[m], classes.size());
    if (is_new) {
      classes.emplace_back();
    }
    classes[found->second].push_back(m);
  }
  std::vector<Shape> parts;
  parts.reserve(classes.size());
  for (const std::vector<Index>& positions : classes) {
    parts.push_back(select_members(shape, positions));
  }
  return parts;
}

std::string name_components(const Graph& graph) {
  constexpr std::size_t most_named = 10;
  DisjointSets sets(graph.num_nodes());
  for (const Edge& edge : graph.edges()) {
    sets.join(edge.from, edge.to);
  }
  std::vector<bool> is_seen(graph.num_nodes());
  std::vector<std::string> names;
  std::size_t count = 0;
  for (Index node = 0; node < graph.num_nodes(); ++node) {
    if (const Index root = sets.find(node); !is_seen[root]) {
      is_seen[root] = true;
      if (count++ < most_named) {
        names.push_back(graph.node_name(node));
      }
    }
  }
  if (count < 2) {
    return {};
  }
  if (count > most_named) {
    names.push_back(fmt::format("{} more", count - most_named));
  }
  return fmt::format("{} and {}", fmt::join(names.begin(), names.end() - 1, ", "), names.back());
}

}  // namespace netprox
