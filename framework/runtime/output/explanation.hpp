#pragma once

#include <string>

#include "framework/runtime/policy/drift.hpp"

namespace netprox {

/// For a run that a limit or the caller ended: how far it got, and what to try.
std::string explain_early_end(const Solution& solution, const Options& options,
                              const DriftWatch& drift);

/// For an infeasible problem, after an observed round: where the conflict shows most. Every rank
/// must call it.
std::string explain_conflict(Iteration& iteration, double metric_gap);

}  // namespace netprox
