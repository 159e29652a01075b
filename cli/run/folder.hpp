#pragma once

#include <filesystem>

#include "cli/report/report.hpp"
#include "framework/io/history.hpp"
#include "framework/io/outcome.hpp"

namespace netprox::cli {

/// Writes all the results but the state. Either all replace the old ones, or none does.
/// `page` is given without its history.
void write_results(const std::filesystem::path& folder, const Outcome& outcome,
                   const History& history, report::SolveInput page);

}  // namespace netprox::cli
