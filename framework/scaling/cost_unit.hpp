#pragma once

#include <vector>

#include "framework/scaling/pool.hpp"

namespace netprox {

/// The geometric mean of what a row of a cost changes by when the entries move by their units.
struct CostUnits {
  double overall = 1;
  /// For each number of the pool, as in Units. Each is empty where it would be all 1.
  std::vector<double> weights;
  std::vector<double> shares;
};

/// `units` are those of the entries. Every rank must call it.
CostUnits cost_units(const Program& program, const Pool& pool, const std::vector<double>& units,
                     Transport& transport);

}  // namespace netprox
