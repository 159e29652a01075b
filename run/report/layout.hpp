#pragma once

#include <cstddef>
#include <netprox/graph.hpp>
#include <netprox/load.hpp>
#include <vector>

namespace netprox::report {

/// Places the nodes so that distances in the plane follow distances in the graph. The same graph
/// always gets the same picture. Meant for a few thousand nodes at most.
std::vector<Position> distance_layout(const Graph& graph);

/// Places the nodes in their order, row by row from the top, in a square.
std::vector<Position> row_layout(std::size_t num_nodes);

}  // namespace netprox::report
