#pragma once

#include "framework/io/outcome.hpp"
#include "framework/io/writer.hpp"

namespace netprox {

/// New keys leave it as it is; it rises only when a reader of the old keys would be misled.
inline constexpr int solution_format_version = 1;

/// What --json prints and solution.json holds.
void write_solution_json(Writer& out, const Outcome& outcome);

}  // namespace netprox
