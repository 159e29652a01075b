#pragma once

#include <cstddef>
#include <functional>
#include <netprox/graph.hpp>
#include <vector>

namespace netprox {

struct Clusters {
  std::vector<Index> of_node;
  std::vector<double> weights;
};

/// Gathers neighbouring nodes into clusters that weigh about `target`, in one pass over the graph.
/// With a target of 0, each node is a cluster.
Clusters cluster_nodes(const Graph& graph, const std::function<double(Index)>& weight,
                       double target);

}  // namespace netprox
