#pragma once

#include "framework/runtime/splitting/iteration.hpp"

namespace netprox {

/// The factor of g in the step from z to the next z that a saved state stands for.
inline double relaxation_of(const Options& options) {
  return options.method == Method::plain ? options.relax : 1;
}

/// Runs from the iteration's anchor to an end. The iteration is left after an observed round.
Solution run(Iteration& iteration, const Options& options, const Hooks& hooks);

}  // namespace netprox
