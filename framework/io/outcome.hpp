#pragma once

#include <netprox/solution.hpp>
#include <optional>

namespace netprox {

/// A finished run, as the command line reports it.
struct Outcome {
  Solution solution;
  double compile_seconds = 0;  ///< reading included
  int ranks = 1;
  std::optional<int> only_rank;  ///< where the values are one rank's own, and not all
};

}  // namespace netprox
