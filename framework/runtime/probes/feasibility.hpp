#pragma once

#include <vector>

#include "framework/runtime/output/supervisor.hpp"

namespace netprox {

/// A search for proof that the constraints conflict. With steps so short that no cost has a say,
/// both proxes are projections, and g tends to the shortest way from one's set to the other's.
struct FeasibilitySearch {
  enum class Finding : std::uint8_t { nothing, feasible, infeasible };

  /// Starts from the anchor, and leaves it and the steps as they were unless it finds `infeasible`.
  Finding run(Iteration& iteration) const;

  Supervisor& supervisor;
  std::int64_t patience = 0;    ///< rounds, after which only a proof that keeps improving goes on
  std::int64_t last_round = 0;  ///< of the whole run
  /// No feasible point within this many times the size of the iterate counts as none at all.
  double reach = 0;
  /// A gap that has fallen by this factor counts as closing, and so does one this short.
  double closing = 0.1;
  double closed = 0;
  /// Where not empty, the families' norms. Each family then weighs the same whatever its units,
  /// which the steps learnt amid a conflict may not have found.
  std::vector<Norms> sizes{};
};

}  // namespace netprox
