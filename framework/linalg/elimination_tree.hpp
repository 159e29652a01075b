#pragma once

#include <netprox/graph.hpp>
#include <vector>

namespace netprox {

/// Of a factor L. A pivot's parent comes after it.
struct EliminationTree {
  static constexpr Index no_parent = ~Index{0};

  std::vector<Index> parent;
  std::vector<Index> below;  ///< the entries below the diagonal in each column of L
};

/// Cuts the tree into a top and up to `most_domains` sets of whole subtrees, of about equal work
/// (Geist and Ng). Numbers the pivots domain by domain and the top last, in the tree and in
/// `pivots`; that changes no fill. Returns where each starts, and then the number of pivots. All is
/// the top where threads would gain little.
std::vector<Index> order_by_domain(EliminationTree& tree, Index most_domains,
                                   std::vector<Index>& pivots);

}  // namespace netprox
