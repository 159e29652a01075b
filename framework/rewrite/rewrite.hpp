#pragma once

#include "framework/rewrite/recovery.hpp"

namespace netprox {

/// Turns a valid problem into an equivalent one in which nodes have only their own variables and
/// ports, and edges their own and their ends'. Every rank must call it, and all throw the same
/// Error.
Recovery rewrite(Problem& problem, Transport& transport);

}  // namespace netprox
