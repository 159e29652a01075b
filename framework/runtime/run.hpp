#pragma once

#include <netprox/solver.hpp>

#include "framework/model/evidence.hpp"
#include "framework/runtime/probes/survey.hpp"

namespace netprox {

/// Puts evidence into the terms in which the problem was written.
using Translation = std::function<void(Evidence&)>;

/// Runs from the engine's anchor to an end, and leaves it after an observed round. The engine is of
/// this problem.
Solution run(const ProblemSource& problem, Engine& engine, const Options& options,
             const Hooks& hooks, const Translation& translate);

}  // namespace netprox
