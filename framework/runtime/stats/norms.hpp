#pragma once

#include <vector>

#include "framework/runtime/policy/measures.hpp"
#include "framework/runtime/splitting/iteration.hpp"

namespace netprox {

/// The norms after an observed round, summed in an order that does not depend on the number of
/// threads. `across_ranks` takes one sum over the network, in which the ranks agree on the signals.
IterateStats measure(Iteration& iteration, Signals own, bool across_ranks);

}  // namespace netprox
