#pragma once

#include "dsl/elaborate/builtins/calls.hpp"

namespace netprox::elaborate {

/// graph(...): a network from a list of edges, an adjacency matrix or a graph file.
Value listed_graph(const Call& call);

}  // namespace netprox::elaborate
