#pragma once

#include <cstdint>
#include <filesystem>
#include <netprox/load.hpp>
#include <netprox/options.hpp>
#include <optional>
#include <string>
#include <vector>

#include "framework/io/outcome.hpp"
#include "run/report/report.hpp"

namespace netprox {

/// The solver's options as far as the command line gives them.
struct SolverFlags {
  std::optional<Method> method;
  std::optional<double> tol;
  std::optional<std::int64_t> max_rounds;
  std::optional<double> time_limit;
  std::optional<double> step;
  std::optional<double> relax;
  std::optional<Scaling> scaling;
  std::optional<Merge> merge;
  int threads = 0;
  bool lift_all = false;

  /// `options`, changed by the flags that were given.
  Options applied_to(Options options) const;
  /// The flags that were given and can change an answer.
  std::vector<report::Setting> given() const;
};

/// What `solve`, `check` and `batch` have in common.
struct Flags {
  LoadSettings load;
  std::vector<std::filesystem::path> plugin_folders;
  SolverFlags solver;
};

Origin origin_of(const std::filesystem::path& file, const LoadedProblem& loaded);
/// As far as it is known before the file has been read.
Origin origin_of(const std::filesystem::path& file, const LoadSettings& load);

/// As text, for a table's cells. No time limit is an empty one.
std::vector<report::Setting> settings_of(const std::vector<Param>& params);
std::vector<report::Setting> settings_of(const Options& options);

/// What a run's page says of its problem. It refers to `positions`.
report::SolveInput page_of(const Origin& origin, std::span<const Position> positions);

}  // namespace netprox
