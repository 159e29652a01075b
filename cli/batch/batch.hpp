#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "cli/batch/sweep.hpp"
#include "run/flags.hpp"

namespace netprox::cli {

struct BatchRequest {
  std::vector<std::filesystem::path> files;
  Flags flags;
  std::vector<Sweep> sweeps;
  std::optional<std::filesystem::path> runs_table;
  std::filesystem::path out;
  int jobs = 1;  ///< 0: one for each core
  bool cold = false;
};

/// `netprox batch`. Returns the exit status; bad usage throws the same Error on every rank.
int run_batch(const BatchRequest& request, Transport& transport);

}  // namespace netprox::cli
