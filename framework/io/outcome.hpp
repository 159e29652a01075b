#pragma once

#include <netprox/options.hpp>
#include <netprox/param.hpp>
#include <netprox/solution.hpp>
#include <optional>
#include <string>
#include <vector>

namespace netprox {

/// What produced a result. Where a run was stopped while reading, it has only the params that were
/// set from outside, as they were typed, and neither options nor components.
struct Origin {
  std::string version;  ///< of netprox
  std::string file;
  std::vector<Param> params;
  std::optional<Options> options;
  std::optional<std::size_t> components;
};

/// A finished run, as the command line reports it.
struct Outcome {
  Solution solution;
  double compile_seconds = 0;  ///< reading included
  int ranks = 1;
  std::optional<int> only_rank;  ///< where the values are one rank's own, and not all
  Origin origin = {};
  bool has_values = true;  ///< else it was stopped with none, and its graph is empty
};

}  // namespace netprox
