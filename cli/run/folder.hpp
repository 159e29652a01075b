#pragma once

#include <filesystem>

#include "cli/report/report.hpp"
#include "framework/io/files.hpp"
#include "framework/io/history.hpp"
#include "framework/io/outcome.hpp"

namespace netprox::cli {

/// Throws Error where results of `least_bytes` would not fit, or would replace one of `inputs` or a
/// table that netprox did not write.
void require_fit_for_results(const OutputFolder& folder,
                             std::span<const std::filesystem::path> inputs,
                             std::uintmax_t least_bytes);

/// Writes all the results but the state. Either all replace the old ones, or none does.
/// `page` is given without its history.
void write_results(const std::filesystem::path& folder, const Outcome& outcome,
                   const History& history, report::SolveInput page);

}  // namespace netprox::cli
