#pragma once

#include <vector>

#include "framework/compile/plan.hpp"
#include "framework/compile/quadratic_part.hpp"

namespace netprox {

/// Entries that couplings and functions join, with those terms.
struct Cluster {
  std::vector<Segment> segments;
  std::vector<const Coupling*> couplings;
  std::vector<std::size_t> functions;
};

/// Splits a shape's entries into clusters that share no term. An edge leaves out the entries that
/// it does not use. Terms with no variable are in none.
std::vector<Cluster> find_clusters(const Shape& shape, const QuadraticPart& quadratic,
                                   const std::vector<Cell>& cells, bool at_edges);

}  // namespace netprox
