#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace netprox {

/// A JSON value whose objects keep their order. nlohmann's ordered_json takes time quadratic in the
/// number of keys, and a solution has a key for each node.
struct JsonTree {
  enum class Kind : std::uint8_t { null, number, text, list, object };

  Kind kind = Kind::null;
  double number = NAN;  ///< also of true and false
  std::string key;      ///< in its object
  std::string text;
  std::vector<JsonTree> items;

  /// A null where there is no such member.
  const JsonTree& operator[](std::string_view name) const;
};

/// A null for text that is not JSON, or that nests deeper than any result does.
JsonTree parse_json_tree(const std::string& json);

}  // namespace netprox
