#pragma once

#include <netprox/solution.hpp>
#include <vector>

namespace netprox {

/// Hands each node's part of `read` to its rank, and each edge's to the ranks of its two ends, so
/// that no rank learns more than it would in the run. Returns what this rank was handed.
/// Every rank must call it.
State deal_state(State read, const Graph& graph, const std::vector<int>& rank_of_node,
                 Transport& transport);

}  // namespace netprox
