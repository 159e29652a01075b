#pragma once

#include <netprox/registry.hpp>

#include "dsl/elaborate/values/value.hpp"

namespace netprox::elaborate {

/// Refuses sizes or arguments that the cost's function does not accept.
void check_with_plugin(const Cost& cost);

/// The function's value at each instance, for an argument with no variables. `name` is as written.
Array value_at_constant(const Cost& cost, const std::string& name);

/// A rotation-invariant function's value, with a member's parameters, at a vector of this length.
double value_of_number(const Cost& cost, std::size_t member, double x);

/// One that the language's own constructs rely on.
FunctionPtr bundled_function(const Registry& registry, const std::string& name);

}  // namespace netprox::elaborate
