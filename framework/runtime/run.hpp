#pragma once

#include <netprox/solver.hpp>

#include "framework/runtime/splitting/engine.hpp"

namespace netprox {

/// Runs from the engine's anchor to an end, and leaves it after an observed round. The engine is of
/// this problem.
Solution run(const Problem& problem, Engine& engine, const Options& options, const Hooks& hooks);

}  // namespace netprox
