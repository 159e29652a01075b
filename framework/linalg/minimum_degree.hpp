#pragma once

#include "framework/linalg/couplings.hpp"

namespace netprox {

/// For each unknown and then each row, its place in an order of elimination with little fill.
std::vector<Index> minimum_degree_pivots(const Couplings& couplings);

}  // namespace netprox
