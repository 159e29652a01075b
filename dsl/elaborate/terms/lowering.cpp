#include "dsl/elaborate/terms/lowering.hpp"

#include <set>

#include "dsl/elaborate/composition/atoms.hpp"
#include "dsl/elaborate/scope/sweep.hpp"
#include "dsl/elaborate/terms/plain_terms.hpp"
#include "dsl/elaborate/values/operators.hpp"
#include "framework/model/affine.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Span;

Linear as_column(const Linear& x) { return x.reshaped({x.map.rows(), 1}); }

Linear difference(const Linear& a, const Linear& b) {
  return as_linear(subtract(as_column(a), as_column(b)));
}

std::vector<Index> picked(const std::vector<Index>& columns, const std::vector<Index>& places) {
  std::vector<Index> some(places.size());
  std::ranges::transform(places, some.begin(), [&](Index k) { return columns[k]; });
  return some;
}

std::set<std::size_t> atoms_in(const Linear& x, const Group& group) {
  std::set<std::size_t> atoms;
  for (const Index column : x.map.columns()) {
    if (column >= first_atom_column) {
      atoms.insert(group.atom_at(column));
    }
  }
  return atoms;
}

/// Calls step(place, item) wherever there is an item of the top's atom.
void for_items(Context& top, std::size_t atom,
               const std::function<void(Context&, const Linear&)>& step) {
  sweep_network(top.environment, top.group.atoms[atom].over, top.group.atoms[atom].call.span,
                [&](Context& place) {
                  if (const auto item = place.group.items.find(atom);
                      item != place.group.items.end()) {
                    step(place, as_column(item->second));
                  }
                });
}

void bound_items(Context& top, std::size_t atom, const Linear& upper, Span span) {
  for_items(top, atom, [&](Context& place, const Linear& item) {
    lower_at_most_zero(place, difference(item, imported(place, upper)), span);
  });
}

Variable variable_for(const Context& context, std::size_t top_atom, Variable::Owner owner) {
  const Atom& atom = context.environment.top.atoms[top_atom];
  return {name_of_atom(context.environment, top_atom, false),
          atom.size,
          false,
          owner,
          {},
          0,
          context.source_of(atom.call.span)};
}

/// For an atom that is made of other places' values.
std::size_t stand_in_across_places(Context& context, std::size_t number) {
  const Atom atom = context.group.atoms[number];
  const Span span = atom.call.span;
  context.point_at(span);
  context.environment.require_connected(context.environment.source.spelling(span));
  if (atom.kind == Atom::Kind::imported) {
    context.environment.wanted.in_terms.insert(atom.origin);
    return context.entry_of(variable_for(context, atom.origin, Variable::Owner::network));
  }
  if (atom.kind == Atom::Kind::max) {
    const std::size_t first =
        context.entry_of(variable_for(context, number, Variable::Owner::self));
    bound_items(context, number, Linear::variable(first, atom.size), span);
    return first;
  }
  const Variable total = variable_for(context, number, Variable::Owner::total);
  for_items(context, number, [&](Context& place, const Linear& item) {
    place.add_term(Term::Kind::summand, without_atoms(place, item), span).total = total.name;
  });
  return context.entry_of(total);
}

/// One variable for all the values of atoms that are alike.
void stand_in_for_functions(Context& context, const std::vector<Index>& columns) {
  const Instances instances = instances_at(columns, context.group);
  const Linear upper = context.new_variable(instances.call.span, columns.size());
  for (std::size_t k = 0; k < columns.size(); ++k) {
    Atom& atom = context.group.atoms[context.group.atom_at(columns[k])];
    atom.stand_in = atom.stand_in.value_or(upper.map.columns()[k]);
  }
  add_upper_bound(context, instances, upper, instances.call.span);
}

/// Throws Split where members differ in that.
bool are_positive(const Numbers& weights) {
  return Numbers::each(weights.members(),
                       [&](std::size_t m) {
                         return std::all_of(weights.of(m), weights.of(m) + weights.size(),
                                            [](double w) { return w > 0; });
                       })
      .uniform()
      .are_all(1);
}

bool bound_directly(Context& context, const Linear& x, Span span) {
  const Group& group = context.group;
  const Sparse curved = x.atom_part().map;
  const std::vector<Index>& columns = curved.columns();
  const bool has_one_in_each_row =
      curved.row_start() == index_range(0, curved.rows() + 1) &&
      std::ranges::adjacent_find(columns, std::greater_equal<>()) == columns.end();
  const std::size_t first = group.atom_at(columns.front());
  if (group.atoms[first].stand_in || !(has_one_in_each_row || curved.rows() == 1) ||
      !are_positive(curved.values())) {
    return false;
  }
  const auto upper = [&](const Numbers& weights) {
    return scaled(as_column(x.affine_part()),
                  entrywise(Binary::divide, Array(-1.0), Array(weights)));
  };
  if (group.atoms[first].kind == Atom::Kind::max) {
    if (!has_one_in_each_row || columns != group.atoms[first].values().map.columns()) {
      return false;
    }
    bound_items(context, first, upper(curved.values()), span);
    return true;
  }
  if (const auto lists = alike_atoms(columns, group);
      lists.empty() || lists.front().size() != columns.size()) {
    return false;
  }
  if (has_one_in_each_row) {
    add_upper_bound(context, instances_at(columns, group), upper(curved.values()), span);
    return true;
  }
  const Costs whole =
      weighted_sum(instances_at(columns, group), curved.values(), context.environment.derived);
  if (whole.size() == 1) {
    add_upper_bound(context, only_instance(whole[0]), upper(whole[0].weight.dense()), span);
  }
  return whole.size() == 1;
}

/// A function that is least at 0 in each entry keeps a new t at max(u, 0) under t >= u alone. So
/// for an argument that is just such positive parts, this returns their t and spares the bound t >=
/// 0.
std::optional<Linear> above_positive_parts(Context& context, const Cost& call) {
  const Linear& x = call.argument;
  const std::vector<Index>& columns = x.map.columns();
  if (!call.function->has_trait(NETPROX_GROWS_FROM_ZERO) ||
      call.function->has_trait(NETPROX_LAST_DECREASING) ||
      x.map.row_start() != index_range(0, x.map.rows() + 1) || !x.offset.stored().are_all(0)) {
    return std::nullopt;
  }
  if (const auto lists = alike_atoms(columns, context.group);
      lists.empty() || lists.front().size() != columns.size()) {
    return std::nullopt;
  }
  const Cost parts = instances_at(columns, context.group).call;
  if (parts.size() != 1 || parts.function->slopes() != std::pair(0.0, 1.0)) {
    return std::nullopt;
  }
  const Linear t = context.new_variable(parts.span, columns.size());
  lower_at_most_zero(context, difference(parts.argument, t), parts.span);
  return scaled(t, Array(x.map.values()));
}

/// A set holds at any weight.
void lower_functions(Context& context, const Sparse& row, std::vector<Index> places) {
  const Numbers& weights = row.values();
  if (!weights.varies() && !context.group.atoms[context.group.atom_at(row.columns()[places[0]])]
                                .call.function->is_set()) {
    std::erase_if(places, [&](Index k) { return weights.of(0)[k] == 0; });
  }
  if (places.empty()) {
    return;
  }
  Instances instances = instances_at(picked(row.columns(), places), context.group);
  const std::optional<Linear> above = above_positive_parts(context, instances.call);
  instances.call.argument = above ? *above : without_atoms(context, instances.call.argument);
  for (const Cost& cost :
       weighted_sum(std::move(instances), weights.take(places), context.environment.derived)) {
    add_function(context, cost);
  }
}

/// A cost that is linear in a sum over the network is a cost at each place.
void lower_sum(Context& top, std::size_t atom, const Sparse& row) {
  const Atom& sum = top.group.atoms[atom];
  const Span span = sum.call.span;
  const Array weights(Numbers::make(sum.size, 0, [&](std::size_t /*member*/, double* out) {
    for (std::size_t k = 0; k < sum.size; ++k) {
      out[k] = row.at(0, 0, sum.first + k);
    }
  }));
  for_items(top, atom, [&](Context& place, const Linear& item) {
    lower_cost(place, sum_of_entries(scaled(item, weights)), span);
  });
}

}  // namespace

Linear without_atoms(Context& context, const Linear& x) {
  if (!x.has_atoms()) {
    return x;
  }
  Group& group = context.group;
  std::vector<Index> columns;
  for (const std::size_t number : atoms_in(x, group)) {
    if (group.atoms[number].stand_in) {
      continue;
    }
    if (const Atom& atom = group.atoms[number]; atom.kind == Atom::Kind::function) {
      std::ranges::copy(index_range(atom.first, atom.first + atom.size),
                        std::back_inserter(columns));
    } else {
      const std::size_t first = stand_in_across_places(context, number);
      group.atoms[number].stand_in = first;
    }
  }
  for (const std::vector<Index>& places : alike_atoms(columns, group)) {
    // An earlier list may have had these within it.
    std::vector<Index> some = picked(columns, places);
    std::erase_if(some, [&](Index column) {
      return group.atoms[group.atom_at(column)].stand_in.has_value();
    });
    if (!some.empty()) {
      stand_in_for_functions(context, some);
    }
  }
  return x.renumbered([&](Index column) {
    if (column < first_atom_column) {
      return column;
    }
    const Atom& atom = group.atoms[group.atom_at(column)];
    return static_cast<Index>(*atom.stand_in + column - atom.first);
  });
}

void lower_at_most_zero(Context& context, const Linear& x, Span span) {
  if (!x.has_atoms() || !bound_directly(context, x, span)) {
    add_at_most_zero(context, without_atoms(context, x), span);
  }
}

void lower_cost(Context& context, const Linear& x, Span span) {
  for (const std::vector<Index>& places : alike_atoms(x.map.columns(), context.group)) {
    lower_functions(context, x.map, places);
  }
  for (const std::size_t atom : atoms_in(x, context.group)) {
    if (context.group.atoms[atom].kind == Atom::Kind::sum) {
      lower_sum(context, atom, x.map);
    }
  }
  std::vector<Index> rest;
  for (Index k = 0; k < x.map.columns().size(); ++k) {
    const Index column = x.map.columns()[k];
    const Atom* atom =
        column < first_atom_column ? nullptr : &context.group.atoms[context.group.atom_at(column)];
    if (atom == nullptr || atom->kind == Atom::Kind::max || atom->kind == Atom::Kind::imported) {
      rest.push_back(k);
    }
  }
  if (!rest.empty() || !x.offset.stored().are_all(0)) {
    const Sparse row({0, static_cast<Index>(rest.size())}, picked(x.map.columns(), rest),
                     x.map.values().take(rest));
    context.add_term(Term::Kind::linear, without_atoms(context, {row, x.offset}), span,
                     "its affine part");
  }
}

void define_for_places(Context& top, std::size_t atom) {
  const Atom own = top.group.atoms[atom];
  if (own.kind == Atom::Kind::max) {
    without_atoms(top, own.values());
    return;
  }
  const Linear gap = difference(
      own.values(),
      Linear::variable(top.entry_of(variable_for(top, atom, Variable::Owner::self)), own.size));
  if (own.curvature == 0) {
    top.add_term(Term::Kind::equality, without_atoms(top, gap), own.call.span,
                 "a variable of the network");
  } else {
    lower_at_most_zero(top, own.curvature == convex ? gap : as_linear(negate(gap)), own.call.span);
  }
}

}  // namespace netprox::elaborate
