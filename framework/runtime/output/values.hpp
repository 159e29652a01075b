#pragma once

#include "framework/runtime/splitting/iteration.hpp"

namespace netprox {

/// This rank's variables, ports and multipliers after an observed round.
Values read_values(Iteration& iteration);

}  // namespace netprox
