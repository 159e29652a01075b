#pragma once

#include <array>
#include <optional>

#include "framework/blocks/block.hpp"

namespace netprox {

/// A block that may be no more than f(a0 x0 + a1 x1) of two fields, as most edges are. Where both
/// have one step, its prox is x_k = v_k + a_k (u - r) / (a0^2 + a1^2) with r = a0 v0 + a1 v1, which
/// a caller can work into its own passes over the fields.
class PairBlock : public Block {
 public:
  using Coefficients = std::array<double, 2>;

  /// a0 and a1, if the block is of that kind and they are the same for all members and entries.
  virtual std::optional<Coefficients> pair() const = 0;

  /// u, from r and each member's step.
  virtual void prox_of_pair(Range range, const double* r, const double* step, double* u) const = 0;
};

}  // namespace netprox
