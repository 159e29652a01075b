#pragma once

#include <cstdint>
#include <filesystem>
#include <netprox/load.hpp>
#include <netprox/options.hpp>
#include <optional>
#include <string>
#include <vector>

#include "cli/report/report.hpp"

namespace netprox::cli {

/// The solver's options as far as the command line gives them.
struct SolverFlags {
  std::optional<Method> method;
  std::optional<double> tol;
  std::optional<std::int64_t> max_rounds;
  std::optional<double> time_limit;
  std::optional<double> step;
  std::optional<double> relax;
  std::optional<Scaling> scaling;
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

/// What a run's page says of its problem. It refers to `loaded`.
report::SolveInput page_of(const std::filesystem::path& file, const LoadSettings& load,
                           const LoadedProblem& loaded);

}  // namespace netprox::cli
