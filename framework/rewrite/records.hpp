#pragma once

#include <netprox/solution.hpp>

namespace netprox {

/// A new quantity of some places.
struct Addition {
  Quantity quantity;
  std::vector<Index> places;
  std::vector<double> numbers;  ///< place after place
};

/// A place is in one of them at most.
void append(const std::vector<Addition>& additions, Records& records, const Graph& graph);

/// Leaves out what has a made-up name, and makes NaN of what is not finite.
void keep_users_own(Records& records, const Graph& graph);
void keep_users_own(std::vector<Global>& globals);

/// Of a global that is there.
std::vector<double>& numbers_of(Values& values, const std::string& name);

}  // namespace netprox
