#pragma once

#include "framework/runtime/splitting/iteration.hpp"

namespace netprox {

/// The point z + relax g after an observed round, and otherwise the anchor.
State capture_state(Iteration& iteration, double relax);

/// Those of the first rank that has any: one that read no file may lack them. Every rank must call
/// it.
std::vector<Basis> bases_of_all_ranks(const State& state, Transport& transport);

/// Anchors at the state, with its steps or with those in place. Returns false, changing
/// nothing, where the state does not fit. Every rank must call it.
bool restore_state(Iteration& iteration, const State& state, bool takes_steps);

/// Every rank must call it.
bool is_of_a_merged_run(const State& state, Transport& transport);

}  // namespace netprox
