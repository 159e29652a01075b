#pragma once

#include <netprox/solution.hpp>

#include "framework/io/writer.hpp"

namespace netprox {

/// The variables and multipliers for a person to read: once where all nodes agree, and cut short
/// where long. Ports are shown where the problem has no variable.
void write_value_lists(Writer& out, const Values& values);

}  // namespace netprox
