#pragma once

#include <netprox/transport.hpp>
#include <string>
#include <vector>

#include "dsl/network/network.hpp"

namespace netprox {

/// Each node's rank, as Problem::rank_of_node has it: empty in a single process. Ranks come from
/// `place_column` of the node table; else node k has rank k - 1 where there are enough ranks; else
/// METIS cuts the graph, weighing nodes by `weight_column` or by degree. Either name may be "".
/// Every rank must call it; a fault is the same Error on all of them.
std::vector<int> place_nodes(const Network& network, const std::string& place_column,
                             const std::string& weight_column, Transport& transport);

}  // namespace netprox
