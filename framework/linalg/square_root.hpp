#pragma once

#include <netprox/function.hpp>
#include <vector>

namespace netprox {

/// x' P x as the sum of weight_r (R x)_r^2.
struct Squares {
  std::vector<MatrixEntry> rows;
  std::vector<double> weights;
};

/// For a semidefinite P, given whole; entries at one place add up. R is sparse if P is.
Squares as_squares(const std::vector<MatrixEntry>& p, std::size_t size);

}  // namespace netprox
