#include "dsl/elaborate/composition/atoms.hpp"

#include <fmt/format.h>

#include "dsl/elaborate/composition/curvature.hpp"
#include "dsl/elaborate/values/operators.hpp"
#include "dsl/elaborate/values/plugin_calls.hpp"
#include "framework/model/made_up.hpp"

namespace netprox::elaborate {
namespace {

Atom atom_of(Cost call, const Group& group) {
  Atom atom;
  atom.size = call.argument.map.rows() / call.size();
  call.argument = call.argument.reshaped({call.argument.map.rows(), 1});
  if (call.function) {
    check_with_plugin(call);
    atom.signs = signs_of_call(call, group);
  }
  atom.evaluator = call.function;
  atom.call = std::move(call);
  return atom;
}

/// Entry k of each part, then entry k + 1 of each.
Linear interleaved(const std::vector<Value>& parts, Extent extent) {
  std::vector<Linear> spread_parts;
  spread_parts.reserve(parts.size());
  for (const Value& part : parts) {
    spread_parts.push_back(as_linear(part).spread_to(extent));
  }
  return stack(spread_parts).reshaped({parts.size(), extent.size()}).transposed();
}

Atom import_of(const Context& top, std::size_t number) {
  const Atom& origin = top.group.atoms[number];
  Atom atom;
  atom.kind = Atom::Kind::imported;
  atom.origin = number;
  atom.size = origin.size;
  atom.call.span = origin.call.span;
  atom.curvature = origin.curvature;
  atom.signs = origin.signs;
  atom.is_negated = origin.is_negated;
  if (const auto flaw = flaw_in(origin.values(), top)) {
    atom.flaw = std::make_shared<const Fault>(*flaw);
  }
  return atom;
}

}  // namespace

Linear add_atom(Context& context, Atom atom) {
  std::vector<Atom>& atoms = context.group.atoms;
  for (const Index column : atom.call.argument.map.columns()) {
    if (column >= first_atom_column) {
      atom.depth = std::max(atom.depth, atoms[context.group.atom_at(column)].depth + 1);
    }
  }
  if (atom.depth > max_composition) {
    fail(fmt::format("functions nest beyond the limit of {}", max_composition));
  }
  atom.first = atoms.empty() ? first_atom_column
                             : static_cast<Index>(atoms.back().first + atoms.back().size);
  check_total_size(static_cast<double>(atom.first - first_atom_column + atom.size),
                   "the functions have");
  return atoms.emplace_back(std::move(atom)).values();
}

Value composed(Context& context, const Value& value) {
  const auto* costs = std::get_if<Costs>(&value);
  if (costs == nullptr) {
    return value;
  }
  Sum total;
  total.add(Linear::constant(Array(0.0)));
  for (const Cost& cost : *costs) {
    context.point_at(cost.span);
    if (cost.at_sites) {
      fail("a set has no value", "it is a constraint by itself: add it to a 'cost'");
    }
    if (!cost.function) {
      total.add(scaled(cost.argument, cost.weight));
    } else if (cost.size() > 0) {
      total.add(scaled(add_atom(context, atom_of(cost, context.group)), cost.weight));
    }
  }
  return std::move(total).total();
}

Value apply(Context& context, const Application& application, syntax::Span span) {
  const std::vector<Value>& parts = application.parts;
  Cost call;
  call.span = span;
  call.parameters = application.parameters;
  if (application.function != nullptr) {
    call.function = bundled_function(context.environment.registry, application.function);
  }
  Extent extent;
  for (const Value& part : parts) {
    extent = application.by_entry ? spread(extent, extent_of(part)) : extent;
    call.part_sizes.push_back(application.by_entry ? 1 : extent_of(part).size());
  }
  if (extent.size() == 0) {
    return Array(extent, Numbers());
  }
  if (call.size() == 0) {
    fail("this needs at least one entry");
  }
  call.argument = application.by_entry ? interleaved(parts, extent) : as_linear(stack(parts));
  Value result = Array(0.0);
  if (std::ranges::all_of(parts, is_constant)) {
    result =
        Array(extent, value_at_constant(call, context.environment.source.spelling(span)).dense());
  } else {
    Atom atom = atom_of(std::move(call), context.group);
    atom.evaluator = application.evaluator ? application.evaluator : atom.evaluator;
    atom.is_negated = application.is_negated;
    atom.hint = application.hint;
    if (application.flaw) {
      atom.flaw = std::make_shared<const Fault>(*application.flaw);
    }
    result = add_atom(context, std::move(atom)).reshaped(extent);
  }
  return application.is_negated ? negate(result) : result;
}

Linear imported(Context& context, const Linear& x) {
  const Context top(context.environment, context.environment.top);
  std::map<std::size_t, Index> atoms;
  std::pair<std::size_t, std::size_t> latest{SIZE_MAX,
                                             0};  // a variable of the top, and its entry here
  return x.renumbered([&](Index column) {
    if (column >= first_atom_column) {
      const std::size_t number = top.group.atom_at(column);
      if (!atoms.contains(number)) {
        atoms[number] = add_atom(context, import_of(top, number)).map.columns().front();
      }
      return atoms[number] + (column - top.group.atoms[number].first);
    }
    if (const std::size_t v = top.group.variable_at(column); v != latest.first) {
      Variable variable = top.group.shape.variables[v];
      context.environment.require_connected(variable.source.text);
      variable.owner = Variable::Owner::network;
      latest = {v, context.entry_of(variable, top.group.signs[v])};
    }
    return static_cast<Index>(latest.second + column - top.group.firsts[latest.first]);
  });
}

std::string name_of_atom(const Environment& environment, std::size_t atom, bool in_reports) {
  return made_up(fmt::format("{}{} (part {})", in_reports ? "the value of " : "",
                             environment.source.spelling(environment.top.atoms[atom].call.span),
                             atom + 1));
}

}  // namespace netprox::elaborate
