#pragma once

#include <optional>

#include "framework/blocks/block.hpp"

namespace netprox {

/// A block that may be the commonest kind of edge, and then tells enough for a caller to
/// work its prox into passes of its own. Arrays are good for one chunk from the member asked for.
class OpenBlock : public Block {
 public:
  /// a, if the block is weight f(a (x0 - x1)) of two fields, with one a for all members and
  /// entries. Where both fields have the same steps, its prox is x0 = v0 - m and x1 = v1 + m, with
  /// r = a (v0 - v1), u the prox of f at r, and m = (r - u) / (2 a).
  virtual std::optional<double> difference_coefficient() const = 0;
  virtual const double* weights_from(std::size_t member) const = 0;
  /// u, given r and the step 2 a^2 weight step. Unless `checks`, it may not be finite.
  virtual void prox_of_difference(Range range, const Operand& difference, bool checks) const = 0;
};

}  // namespace netprox
