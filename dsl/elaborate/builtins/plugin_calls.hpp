#pragma once

#include "dsl/elaborate/values/value.hpp"

namespace netprox::elaborate {

/// Refuses sizes or arguments that the cost's function does not accept.
void check_with_plugin(const Cost& cost);

/// The function's value, for a cost whose argument has no variables.
Array value_at_constant(const Cost& cost);

}  // namespace netprox::elaborate
