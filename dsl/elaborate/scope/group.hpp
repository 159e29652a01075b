#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <netprox/problem.hpp>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "dsl/elaborate/values/atom.hpp"
#include "dsl/elaborate/values/fault.hpp"
#include "dsl/elaborate/values/value.hpp"

namespace netprox::elaborate {

/// What a block has given a name.
struct Local {
  enum class Kind : std::uint8_t { data, variable, port, let };

  /// What the places next to this one may know of it.
  struct Form {
    Kind kind = Kind::data;
    Sign sign = either_sign;
    std::size_t size = 0;  ///< 0 for what is private
    std::size_t cols = 0;
  };

  Form form;
  std::size_t defined_at = 0;
  std::optional<Value> value;  ///< dropped after its last use in the file
};

/// Nodes, or edges, that have had the same structure so far: a shape in the making. The top of the
/// file is a group of one.
struct Group {
  using Kind = Report::Over;

  /// How far the group had got at some time.
  struct Mark {
    std::size_t variables = 0;
    std::size_t terms = 0;
    std::size_t atoms = 0;
  };

  Kind kind = Kind::network;
  Shape shape;
  std::size_t entries = 0;          ///< of all of a member's variables
  std::vector<std::size_t> firsts;  ///< each variable's first entry
  std::vector<Sign> signs;          ///< each variable's, by its declared bounds
  std::map<std::string, Local> locals;
  std::map<std::string, std::size_t> multipliers;  ///< with where each was defined
  /// The first entries of other places' variables, and of made-up ones, by owner, name and size.
  std::map<std::tuple<Variable::Owner, std::string, std::size_t>, std::size_t> undeclared;
  std::vector<Atom> atoms;
  std::map<std::size_t, Linear> items;  ///< what the members put into the top's atom of this number

  std::size_t size() const { return shape.members.size(); }
  /// The node or edge at `place` for a member.
  Index at(const Graph& graph, Place place, std::size_t member) const;

  /// Returns the variable's first entry. `total` counts the entries of all groups.
  std::size_t add(Variable variable, double& total, Sign sign = either_sign);
  std::optional<std::size_t> find(Variable::Owner owner, const std::string& name,
                                  std::size_t its_size) const;
  /// The number of the variable, or of the atom, that has this column.
  std::size_t variable_at(Index column) const;
  std::size_t atom_at(Index column) const;

  Mark mark() const { return {shape.variables.size(), shape.terms.size(), atoms.size()}; }
  void roll_back(const Mark& mark, double& total);

  /// The group of the members at these ascending places.
  Group select(std::span<const Index> places) const;
  std::vector<Group> split(const Split& how) const;
};

/// The shapes in the order of their first members, without empty ones, and without variables of
/// other places that no term uses.
std::vector<Shape> to_shapes(std::vector<Group> groups);

}  // namespace netprox::elaborate
