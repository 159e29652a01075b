#pragma once

#include <netprox/load.hpp>
#include <vector>

#include "dsl/network/network.hpp"

namespace netprox::elaborate {

/// Where to draw each node, with y pointing up; or empty, where the network does not tell.
std::vector<Position> layout(const Network& network);

}  // namespace netprox::elaborate
