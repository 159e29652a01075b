#pragma once

#include <functional>
#include <netprox/graph.hpp>
#include <optional>
#include <vector>

namespace netprox {

/// Each node's part, where cutting the list of nodes into runs of equal weight cuts at most 1% of
/// the edges and leaves no part 1% too heavy. The border of such a part lies at the ends of its
/// arrays, which makes its rounds faster than a somewhat shorter cut would.
std::optional<std::vector<int>> cut_into_slabs(const Graph& graph,
                                               const std::function<double(Index)>& weight,
                                               int parts);

}  // namespace netprox
