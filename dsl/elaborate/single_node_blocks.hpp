#pragma once

#include <span>

#include "dsl/elaborate/scope/environment.hpp"

namespace netprox::elaborate {

/// Runs the blocks `node i where i == ID` with which `statements` start, and returns how many there
/// were. Each looks at its own node alone, so that one block for each node takes linear time.
std::size_t run_single_node_blocks(std::span<const syntax::Statement> statements,
                                   Environment& environment);

}  // namespace netprox::elaborate
