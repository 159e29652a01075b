#pragma once

#include "framework/runtime/splitting/iteration.hpp"

namespace netprox {

/// The point z + relax g after an observed round, and otherwise the anchor.
State capture_state(Iteration& iteration, double relax);

/// Anchors at the state, with its steps unless `fixed_step` is given. Returns false, changing
/// nothing, where the state does not fit. Every rank must call it.
bool restore_state(Iteration& iteration, const State& state, std::optional<double> fixed_step);

}  // namespace netprox
