#pragma once

#include "cli/io/writer.hpp"
#include "cli/results/outcome.hpp"

namespace netprox::cli {

/// New keys leave it as it is; it rises only when a reader of the old keys would be misled.
inline constexpr int solution_format_version = 1;

/// What --json prints and solution.json holds.
void write_solution_json(Writer& out, const Outcome& outcome);

}  // namespace netprox::cli
