#pragma once

#include <functional>
#include <netprox/graph.hpp>
#include <vector>

namespace netprox {

/// Each node's part among 0 ... parts - 1: parts of about equal weight, with few edges between.
/// Weights are finite, not negative and not all 0.
std::vector<int> partition(const Graph& graph, const std::function<double(Index)>& weight,
                           int parts);

}  // namespace netprox
