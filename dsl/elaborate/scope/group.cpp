#include "dsl/elaborate/scope/group.hpp"

#include <algorithm>

#include "framework/model/made_up.hpp"
#include "framework/model/merge_shapes.hpp"
#include "framework/model/shapes.hpp"

namespace netprox::elaborate {
namespace {

/// Constants that differed in a larger group may be equal in the part of it that is left.
void share_if_equal(Constants& constants, std::size_t members) {
  const double* first = constants.of(0);
  if (!constants.is_shared() &&
      std::equal(first, constants.of(members - 1), first + constants.size())) {
    constants = Constants::shared({first, first + constants.size()});
  }
}

void share_equal_constants(Shape& shape) {
  for (Term& term : shape.terms) {
    for (Constants* constants : {&term.map.coefficients, &term.map.offset, &term.weight}) {
      share_if_equal(*constants, shape.members.size());
    }
    for (Constants& argument : term.arguments) {
      share_if_equal(argument, shape.members.size());
    }
  }
}

/// Of other places' variables.
void drop_unused(Shape& shape) {
  std::vector<Index> ends;  // of each variable's entries
  std::vector<bool> is_used;
  for (const Variable& variable : shape.variables) {
    ends.push_back(static_cast<Index>((ends.empty() ? 0 : ends.back()) + shape.entries(variable)));
    is_used.push_back(variable.owner == Variable::Owner::self);
  }
  const auto variable_of = [&](Index c) {
    return std::ranges::upper_bound(ends, c) - ends.begin();
  };
  for (const Term& term : shape.terms) {
    for (const Index column : term.map.columns) {
      is_used[variable_of(column)] = true;
    }
  }

  std::vector<Variable> kept;
  std::vector<Index> dropped_before{0};
  for (std::size_t v = 0; v < is_used.size(); ++v) {
    const auto size = static_cast<Index>(shape.entries(shape.variables[v]));
    dropped_before.push_back(dropped_before.back() + (is_used[v] ? 0 : size));
    if (is_used[v]) {
      kept.push_back(std::move(shape.variables[v]));
    }
  }
  shape.variables = std::move(kept);
  shape.degree = std::ranges::any_of(shape.variables, &Variable::is_port) ? shape.degree : 0;
  for (Term& term : shape.terms) {
    for (Index& column : term.map.columns) {
      column -= dropped_before[variable_of(column)];
    }
  }
}

}  // namespace

Index Group::at(const Graph& graph, Place place, std::size_t member) const {
  const Index own = shape.members[member];
  if (place == Place::node || place == Place::edge) {
    return own;
  }
  if (place == Place::from || place == Place::to) {
    return place == Place::from ? graph.edges()[own].from : graph.edges()[own].to;
  }
  const Index edge = graph.incident(own)[place.position];
  const Edge& ends = graph.edges()[edge];
  return place.is_edge() ? edge : ends.from + ends.to - own;
}

std::size_t Group::add(Variable variable, double& total, Sign sign) {
  const std::size_t added = shape.entries(variable);
  const double new_total = total + static_cast<double>(added) * static_cast<double>(size());
  check_total_size(new_total, "the variables have");
  total = new_total;
  if (variable.owner != Variable::Owner::self || is_made_up(variable.name)) {
    undeclared[{variable.owner, variable.name, variable.size}] = entries;
  }
  shape.variables.push_back(std::move(variable));
  firsts.push_back(entries);
  signs.push_back(sign);
  entries += added;
  return firsts.back();
}

std::optional<std::size_t> Group::find(Variable::Owner owner, const std::string& name,
                                       std::size_t its_size) const {
  const auto found = undeclared.find({owner, name, its_size});
  return found == undeclared.end() ? std::nullopt : std::optional(found->second);
}

std::size_t Group::variable_at(Index column) const {
  return std::ranges::upper_bound(firsts, column) - firsts.begin() - 1;
}

std::size_t Group::atom_at(Index column) const {
  return std::ranges::upper_bound(atoms, column, {}, &Atom::first) - atoms.begin() - 1;
}

void Group::roll_back(const Mark& mark, double& total) {
  for (std::size_t v = mark.variables; v < shape.variables.size(); ++v) {
    const Variable& variable = shape.variables[v];
    undeclared.erase({variable.owner, variable.name, variable.size});
    entries -= shape.entries(variable);
    total -= static_cast<double>(shape.entries(variable) * size());
  }
  shape.variables.resize(mark.variables);
  firsts.resize(mark.variables);
  signs.resize(mark.variables);
  shape.terms.resize(mark.terms);
  atoms.resize(mark.atoms);
  for (Atom& atom : atoms) {
    atom.stand_in = atom.stand_in >= entries ? std::nullopt : atom.stand_in;
  }
}

Group Group::select(std::span<const Index> places) const {
  Group part{kind,        select_members(shape, places),
             entries,     firsts,
             signs,       locals,
             multipliers, undeclared,
             atoms,       items};
  for (auto& [name, local] : part.locals) {
    if (local.value) {
      local.value = elaborate::select(*local.value, places);
    }
  }
  for (Atom& atom : part.atoms) {
    atom.call.argument = elaborate::select(atom.call.argument, places);
    atom.signs = atom.signs.select(places);
    for (Numbers& parameter : atom.call.parameters) {
      parameter = parameter.select(places);
    }
  }
  for (auto& [atom, item] : part.items) {
    item = elaborate::select(item, places);
  }
  return part;
}

std::vector<Group> Group::split(const Split& how) const {
  std::vector<std::vector<Index>> places(how.classes);
  for (Index m = 0; m < size(); ++m) {
    places[how.class_of_member[m]].push_back(m);
  }
  std::vector<Group> parts;
  parts.reserve(places.size());
  for (const std::vector<Index>& of_class : places) {
    parts.push_back(select(of_class));
  }
  return parts;
}

std::vector<Shape> to_shapes(std::vector<Group> groups) {
  std::vector<Shape> shapes;
  for (Group& group : groups) {
    if (!group.undeclared.empty()) {
      drop_unused(group.shape);
    }
    share_equal_constants(group.shape);
    if (!group.shape.variables.empty() || !group.shape.terms.empty()) {
      shapes.push_back(std::move(group.shape));
    }
  }
  return merge_shapes(std::move(shapes));
}

}  // namespace netprox::elaborate
