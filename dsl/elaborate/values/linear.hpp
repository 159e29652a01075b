#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "dsl/elaborate/values/array.hpp"

namespace netprox::elaborate {

/// Columns from here on stand for the values of a group's atoms, not for its variables.
constexpr Index first_atom_column = Index{1} << 31U;

/// An expression A x + b in a group's variables and atoms x. A has a row for each entry of b, row
/// by row.
struct Linear {
  Sparse map;
  Array offset;

  /// The entries first ... first + size - 1 of x.
  static Linear variable(std::size_t first, std::size_t size);
  static Linear constant(const Array& value);

  Extent extent() const { return offset.extent(); }
  Linear reshaped(Extent extent) const { return {map, {extent, offset.dense()}}; }
  /// A scalar, repeated; anything else already has this extent.
  Linear spread_to(Extent extent) const;
  Linear transposed() const;
  /// Throws Split where members take different entries.
  Linear take(const Positions& rows, const Positions& cols) const;
  /// A vector of these entries, counted row by row.
  Linear take(const std::vector<Index>& entries) const;

  bool has_atoms() const;
  /// The same with only its atoms, and no offset; or with all but them.
  Linear atom_part() const;
  Linear affine_part() const;
  /// With each column c renamed to `renamed(c)`, which is asked once for each, in ascending order.
  Linear renumbered(const std::function<Index(Index)>& renamed) const;
};

/// Entry by entry.
Linear scaled(const Linear& x, const Array& factors);
/// The matrix product, or the product with a scalar.
Linear product(const Array& a, const Linear& x);
Linear product(const Linear& x, const Array& a);
/// One long vector.
Linear stack(const std::vector<Linear>& parts);

}  // namespace netprox::elaborate
