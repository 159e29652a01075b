#include "dsl/elaborate/terms/formulas.hpp"

#include <fmt/format.h>

#include <map>

#include "dsl/elaborate/composition/atoms.hpp"
#include "dsl/elaborate/joint/homes.hpp"
#include "dsl/elaborate/joint/placed.hpp"
#include "dsl/elaborate/joint/sites.hpp"
#include "dsl/elaborate/scope/sweep.hpp"

namespace netprox::elaborate {
namespace {

/// The variables and atoms that an expression rests on, by their numbers, each with its first
/// column in the formula.
struct Needs {
  std::map<std::size_t, std::size_t> variables;
  std::map<std::size_t, std::size_t> atoms;

  void add(const Linear& x, const Group& group) {
    for (const Index column : x.map.columns()) {
      if (column < first_atom_column) {
        variables.try_emplace(group.variable_at(column));
      } else if (const std::size_t atom = group.atom_at(column); atoms.try_emplace(atom).second) {
        add(group.atoms[atom].call.argument, group);
      }
    }
  }

  Affine map_of(const Linear& x, const Group& group) const {
    return to_affine(x.renumbered([&](Index column) {
      if (column < first_atom_column) {
        const std::size_t v = group.variable_at(column);
        return static_cast<Index>(variables.at(v) + column - group.firsts[v]);
      }
      const std::size_t atom = group.atom_at(column);
      return static_cast<Index>(atoms.at(atom) + column - group.atoms[atom].first);
    }));
  }
};

/// Those of a variable of which x is a multiple, entry by entry.
std::vector<std::string> labels_of(const Linear& x, const Group& group) {
  const std::vector<Index>& columns = x.map.columns();
  if (columns.empty() || columns.size() != x.map.rows() || x.has_atoms()) {
    return {};
  }
  const std::size_t v = group.variable_at(columns.front());
  const Variable& variable = group.shape.variables[v];
  const Sparse own = Linear::variable(group.firsts[v], variable.size).map;
  return own.columns() == columns && own.row_start() == x.map.row_start()
             ? variable.labels
             : std::vector<std::string>();
}

}  // namespace

Formula formula_of(Context& context, const Linear& x) {
  const Group& group = context.group;
  Needs needs;
  needs.add(x, group);
  Shape shape{group.shape.members, group.shape.degree, {}, {}};
  std::size_t next = 0;
  for (auto& [v, first] : needs.variables) {
    Variable& input = shape.variables.emplace_back(group.shape.variables[v]);
    input.owner = context.is_at_top() ? Variable::Owner::network : input.owner;
    first = std::exchange(next, next + shape.entries(input));
  }
  for (auto& [number, first] : needs.atoms) {
    if (const Atom& atom = group.atoms[number]; atom.kind != Atom::Kind::function) {
      const std::size_t at_top = context.is_at_top() ? number : atom.origin;
      context.environment.wanted.in_reports.insert(at_top);
      shape.variables.push_back({name_of_atom(context.environment, at_top, true),
                                 atom.size,
                                 false,
                                 Variable::Owner::network,
                                 {}});
      first = std::exchange(next, next + atom.size);
    }
  }
  for (auto& [number, first] : needs.atoms) {
    if (const Atom& atom = group.atoms[number]; atom.kind == Atom::Kind::function) {
      Term& step = shape.terms.emplace_back();
      step.map = needs.map_of(atom.call.argument, group);
      step.function = atom.evaluator;
      step.part_sizes = atom.call.part_sizes;
      for (const Numbers& parameter : atom.call.parameters) {
        step.arguments.push_back(parameter.constants());
      }
      first = std::exchange(next, next + atom.size);
    }
  }
  return {std::move(shape), needs.map_of(x, group), x.extent().is_vector() ? 0 : x.extent().cols,
          labels_of(x, group)};
}

Report report_of_atom(Context& top, std::size_t atom) {
  const Atom& own = top.group.atoms[atom];
  Report report{name_of_atom(top.environment, atom, true)};
  if (own.kind == Atom::Kind::function) {
    report.formulas.push_back(formula_of(top, own.values()));
    return report;
  }
  report.over = own.over;
  report.reduction = reduction_of(own.kind);
  sweep_network(top.environment, own.over, own.call.span, [&](Context& place) {
    if (const auto item = place.group.items.find(atom); item != place.group.items.end()) {
      report.formulas.push_back(formula_of(place, item->second));
    }
  });
  return report;
}

void report_rows(Context& top, const Joint& joint, syntax::Span span, Report& report) {
  const std::vector<std::string>& keys = joint.rows->keys;
  if (joint.columns.size() != 1 || std::set(keys.begin(), keys.end()).size() != keys.size()) {
    fail("a report takes one column of a joint table, with each row once");
  }
  if (top.environment.block_names.contains(report.name)) {
    fail(fmt::format("this report stands beside the sites' variables, but a block defines '{}' too",
                     report.name));
  }
  const Joint settled = settled_for_homes(top, joint);
  const Placed placed(top, settled, homes_by_row(top, settled, joint.rows->first_sites), span);
  report.over = Report::Over::nodes;
  at_each(top, Group::Kind::nodes, placed.sites(), span, [&](Context& site, Index node) {
    Formula& formula =
        report.formulas.emplace_back(formula_of(site, as_linear(placed.at(site, node))));
    formula.is_keyed = true;
    formula.labels.clear();
    for (const Index row : placed.rows_at(node)) {
      formula.labels.push_back(keys[row]);
    }
  });
}

}  // namespace netprox::elaborate
