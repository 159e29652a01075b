#pragma once

#include <netprox/problem.hpp>

#include "framework/compile/shape_partition.hpp"

namespace netprox {

/// A *diagonal* is the edges (i, i + d) for one d, where i mostly goes up by 1 from each to the
/// next. Paths, grids and meshes are made of a few. This has each long one compiled apart, so that
/// the numbers at its ends are read in runs and not one by one. Vectors are runs already.
void set_diagonals_apart(const Graph& graph, const Shape& edges, ShapePartition& partition);

}  // namespace netprox
