#pragma once

#include <netprox/solution.hpp>
#include <optional>
#include <vector>

#include "framework/compile/shape_partition.hpp"

namespace netprox {

/// Where these variables of one owner are among the shape's entries; empty where it lacks them.
std::vector<Index> entries_of_variables(const Shape& shape, const std::vector<std::string>& names,
                                        Variable::Owner owner);

/// The variables, by their numbers in an edge shape, that the term makes equal at both ends, entry
/// by entry. Empty unless that is all that it does.
std::vector<std::size_t> tied_variables(const Shape& shape, const Term& term);

/// Puts x = W t into the shape's terms, for each basis W whose variables it has. A tie x_i = x_j
/// becomes t_i = t_j, unless its multiplier is wanted. Returns the map from the shape's new entries
/// to its old ones, if they differ.
std::optional<Affine> change_basis(Shape& shape, const std::vector<Basis>& bases,
                                   ShapePartition& partition, bool at_edges);

}  // namespace netprox
