#pragma once

#include <cstddef>
#include <vector>

namespace netprox {

/// A symmetric matrix as V diag(values) V'.
struct EigenPairs {
  std::vector<double> values;   ///< ascending
  std::vector<double> vectors;  ///< one after another
};

EigenPairs eigen_pairs(const double* symmetric, std::size_t size);

}  // namespace netprox
