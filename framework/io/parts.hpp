#pragma once

#include <algorithm>
#include <netprox/solution.hpp>
#include <span>

namespace netprox {

/// Whether `values` holds anything of this edge: its own record, or the ports of either end.
inline bool touches(const Values& values, Index edge) {
  const Edge ends = values.graph->edges()[edge];
  return values.edges.holds(edge) || values.nodes.holds(ends.from) || values.nodes.holds(ends.to);
}

/// Calls visit(quantity, entries) for each variable and multiplier of a node or an edge.
template <typename Visit>
void for_each_value(const Records& records, Index place, Visit&& visit) {
  if (!records.holds(place)) {
    return;
  }
  for (const Quantity& quantity : records.quantities(place)) {
    if (quantity.kind != Quantity::Kind::port) {
      visit(quantity, records.entries(place, quantity));
    }
  }
}

/// The same for each port that `node` has on `edge`.
template <typename Visit>
void for_each_port(const Values& values, Index node, Index edge, Visit&& visit) {
  if (!values.nodes.holds(node)) {
    return;
  }
  for (const Quantity& quantity : values.nodes.quantities(node)) {
    if (quantity.kind == Quantity::Kind::port) {
      visit(quantity, values.nodes.entries(node, quantity, values.graph->position(node, edge)));
    }
  }
}

/// Whether any edge has a variable, a multiplier or a port. Most large problems' have none.
inline bool edges_have_values(const Values& values) {
  const auto has_port = [](const std::vector<Quantity>& layout) {
    return std::ranges::count(layout, Quantity::Kind::port, &Quantity::kind) > 0;
  };
  return std::ranges::any_of(values.nodes.layouts, has_port) ||
         !std::ranges::all_of(values.edges.layouts, std::ranges::empty);
}

}  // namespace netprox
