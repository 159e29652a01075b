#include "dsl/elaborate/scope/group.hpp"

#include <algorithm>

#include "framework/model/reunite.hpp"

namespace netprox::elaborate {
namespace {

Term select_term(Term term, std::span<const Index> places) {
  for (Constants* constants : {&term.map.coefficients, &term.map.offset, &term.weight}) {
    *constants = constants->select(places);
  }
  for (Constants& argument : term.arguments) {
    argument = argument.select(places);
  }
  return term;
}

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

void drop_unused_ends(Shape& shape) {
  std::vector<Index> ends;  // of each variable's entries
  std::vector<bool> is_used;
  for (const Variable& variable : shape.variables) {
    ends.push_back(static_cast<Index>((ends.empty() ? 0 : ends.back()) + variable.size));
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
    const auto size = static_cast<Index>(shape.variables[v].size);
    dropped_before.push_back(dropped_before.back() + (is_used[v] ? 0 : size));
    if (is_used[v]) {
      kept.push_back(std::move(shape.variables[v]));
    }
  }
  shape.variables = std::move(kept);
  for (Term& term : shape.terms) {
    for (Index& column : term.map.columns) {
      column -= dropped_before[variable_of(column)];
    }
  }
}

}  // namespace

Index Group::node(const Graph& graph, Place place, std::size_t member) const {
  const Index own = shape.members[member];
  if (place == Place::node) {
    return own;
  }
  return place == Place::from ? graph.edges()[own].from : graph.edges()[own].to;
}

std::size_t Group::add(Variable variable, double& total) {
  const std::size_t added = shape.entries(variable);
  const double new_total = total + static_cast<double>(added) * static_cast<double>(size());
  check_total_size(new_total, "the variables have");
  total = new_total;
  shape.variables.push_back(std::move(variable));
  entries += added;
  return entries - added;
}

Group Group::select(std::span<const Index> places) const {
  Group part{{{}, shape.degree, shape.variables, {}}, entries, locals, multipliers, reached};
  part.shape.members.reserve(places.size());
  for (const Index place : places) {
    part.shape.members.push_back(shape.members[place]);
  }
  for (const Term& term : shape.terms) {
    part.shape.terms.push_back(select_term(term, places));
  }
  for (auto& [name, local] : part.locals) {
    if (local.value) {
      local.value = elaborate::select(*local.value, places);
    }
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
    if (!group.reached.empty()) {
      drop_unused_ends(group.shape);
    }
    share_equal_constants(group.shape);
    if (!group.shape.variables.empty() || !group.shape.terms.empty()) {
      shapes.push_back(std::move(group.shape));
    }
  }
  return reunite(std::move(shapes));
}

}  // namespace netprox::elaborate
