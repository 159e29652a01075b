#pragma once

#include "framework/runtime/splitting/iteration.hpp"

namespace netprox {

/// How far the reported values are from the sets and equalities, on this rank.
struct Breaches {
  double violation = 0;    ///< the worst in any one entry, in the units of its row
  double row_error = 0;    ///< the worst over `size_for_row`
  double block_error = 0;  ///< the worst of an equality at its own block's output, over its terms
};

/// After an observed round. `floor` is that of the values. Every rank must call it.
Breaches own_breaches(Iteration& iteration, double floor);

}  // namespace netprox
