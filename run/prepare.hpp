#pragma once

#include <filesystem>
#include <netprox/load.hpp>
#include <netprox/solver.hpp>

#include "run/flags.hpp"

// The steps from flags to a solver. Every rank must make each call, and a fault is the same on all.
namespace netprox {

Registry load_registry(const Flags& flags, Transport& transport);

/// Changes its options, and warns of flags that have no effect.
void apply_flags(const SolverFlags& flags, LoadedProblem& loaded, Transport& transport);

/// The problem, with the flags applied to its options.
LoadedProblem load_problem(const std::filesystem::path& file, const Registry& registry,
                           const Flags& flags, Transport& transport);

/// Frees `loaded.problem`, which is about as large as the solver.
Solver compile(LoadedProblem& loaded, Transport& transport);

}  // namespace netprox
