#pragma once

#include <optional>

#include "framework/blocks/block.hpp"

namespace netprox {

/// A block that may be no more than f(a (x0 - x1)) of two fields, as most edges are. Where both
/// have the same steps, its prox is x0 = v0 - m and x1 = v1 + m, with r = a (v0 - v1), u the prox
/// of f at r, and m = (r - u) / (2 a). A caller can work that into its own passes over the fields.
class DifferenceBlock : public Block {
 public:
  /// a, if the block is of that kind and a is the same for all members and entries.
  virtual std::optional<double> difference_coefficient() const = 0;

  /// The weights of f, for a chunk that starts at this member.
  virtual const double* weights_from(std::size_t member) const = 0;

  /// The prox of f alone, at the step 2 a^2 weight step. Unless `checks`, it may not be finite.
  virtual void prox_of_difference(Range range, const Operand& difference, bool checks) const = 0;
};

}  // namespace netprox
