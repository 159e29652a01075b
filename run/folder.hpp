#pragma once

#include <filesystem>

#include "framework/io/files.hpp"
#include "framework/io/history.hpp"
#include "framework/io/outcome.hpp"
#include "run/report/report.hpp"

namespace netprox {

std::uintmax_t least_bytes_of_results(const Solver& solver, const Graph& graph);

/// Throws Error where results of `least_bytes` would not fit, or would replace one of `inputs` or a
/// table that netprox did not write.
void require_fit_for_results(const OutputFolder& folder,
                             std::span<const std::filesystem::path> inputs,
                             std::uintmax_t least_bytes);

/// All the results but the state, by their bare names. They refer to `outcome` and `history`.
/// `page` is given without its history.
std::vector<NewFile> result_contents(const Outcome& outcome, const History& history,
                                     report::SolveInput page);

/// Writes those. Either all replace the old ones, or none does.
void write_results(const std::filesystem::path& folder, const Outcome& outcome,
                   const History& history, report::SolveInput page);

}  // namespace netprox
