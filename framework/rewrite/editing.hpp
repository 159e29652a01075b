#pragma once

#include <functional>
#include <netprox/problem.hpp>
#include <netprox/transport.hpp>
#include <string>
#include <vector>

// What the rules of rewriting share. They only ever add variables at the end of a shape, or rename
// one in place, so no term's columns change.

namespace netprox {

/// Gives a shape to each of this rank's nodes, and each edge at one, that has none.
void give_all_a_shape(Problem& problem, int rank);

/// Splits shapes until their members agree in key(node or edge).
void split_shapes(std::vector<Shape>& shapes, const std::function<std::uint64_t(Index)>& key);

/// So that each node shape can take a port.
void split_by_degree(Problem& problem);

/// The first entry of the shape's variable with this name and owner, which is added if need be.
std::size_t entry_of(Shape& shape, const Variable& variable);

Variable with_owner(Variable variable, Variable::Owner owner);

/// A node's copy of a variable of the network.
Variable copy_of(Variable variable, Variable::Owner owner);

/// The equality `rows` = 0, made for what `source` says.
Term link_term(Affine rows, Source source, std::string note);
/// The same for making two variables of an edge shape equal.
Term tie_term(Shape& shape, const Variable& a, const Variable& b, std::string note);

/// The formula whose result is `factor` times its one input.
Formula copy_formula(std::vector<Index> members, const Variable& input, double factor = 1);

/// Throws Error unless the graph is connected. `what` needs that.
void require_connected(const Graph& graph, const std::string& what);

}  // namespace netprox
