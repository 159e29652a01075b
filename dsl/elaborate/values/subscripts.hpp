#pragma once

#include <optional>
#include <vector>

#include "dsl/elaborate/values/value.hpp"

namespace netprox::elaborate {

/// `first`, `first : last`, or with neither `:`.
struct Subscript {
  std::optional<Value> first;
  std::optional<Value> last;
};

/// value[subscripts]
Value take(const Value& value, const std::vector<Subscript>& subscripts);

/// The places that numbers counting from 1 pick among `extent`; `unit` is "entries", "rows", ...
Positions to_positions(const Numbers& indices, std::size_t extent, const char* unit);

}  // namespace netprox::elaborate
