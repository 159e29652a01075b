#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <netprox/problem.hpp>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dsl/elaborate/values/fault.hpp"
#include "dsl/elaborate/values/value.hpp"

namespace netprox::elaborate {

/// What a block has given a name.
struct Local {
  enum class Kind : std::uint8_t { data, variable, port };

  Kind kind = Kind::data;
  std::size_t defined_at = 0;
  std::optional<Value> value;  ///< dropped after its last use in the file
};

/// Nodes, or edges, that have had the same structure so far: a shape in the making.
struct Group {
  Shape shape;
  std::size_t entries = 0;  ///< of all of a member's variables
  std::map<std::string, Local> locals;
  std::map<std::string, std::size_t> multipliers;  ///< with where each was defined
  /// In a group of edges: the variables of their ends that have been named.
  std::map<std::pair<Place, std::string>, Linear> reached;

  std::size_t size() const { return shape.members.size(); }
  /// The node at `place` for a member.
  Index node(const Graph& graph, Place place, std::size_t member) const;

  /// Returns the variable's first entry. `total` counts the entries of all groups.
  std::size_t add(Variable variable, double& total);

  /// The group of the members at these ascending places.
  Group select(std::span<const Index> places) const;
  std::vector<Group> split(const Split& how) const;
};

/// The shapes in the order of their first members, without empty ones, and without variables of
/// an edge's ends that no term uses.
std::vector<Shape> to_shapes(std::vector<Group> groups);

}  // namespace netprox::elaborate
