#pragma once

#include <cstddef>
#include <netprox/graph.hpp>
#include <vector>

namespace netprox {

/// Drops self-loops and all but the first edge of each unordered pair. Returns where those that
/// remain stood.
std::vector<std::size_t> make_simple(std::size_t num_nodes, std::vector<Edge>& edges);

}  // namespace netprox
