#pragma once

#include <netprox/graph.hpp>
#include <optional>
#include <vector>

namespace netprox {

/// Classes of entries that are equal or opposite, some with a known value. Ports and copies make up
/// most of a network's equalities, and this takes them out before anything is factored.
class Ties {
 public:
  struct Link {
    Index root;
    double sign;  ///< the entry is this times its root
  };

  explicit Ties(std::size_t entries) : parent_(entries), is_opposite_(entries), value_(entries) {
    for (Index entry = 0; entry < entries; ++entry) {
      parent_[entry] = entry;
    }
  }

  Link find(Index entry) {
    bool is_opposite = false;
    while (parent_[entry] != entry) {
      const Index parent = parent_[entry];
      is_opposite_[entry] ^= is_opposite_[parent];
      is_opposite ^= is_opposite_[entry] != 0;
      entry = parent_[entry] = parent_[parent];
    }
    return {entry, is_opposite ? -1.0 : 1.0};
  }

  /// Makes a = sign b, unless they are tied already. All ties must come before any value.
  void tie(Index a, Index b, double sign) {
    const Link first = find(a);
    const Link second = find(b);
    if (first.root != second.root) {
      const Index later = std::max(first.root, second.root);
      parent_[later] = std::min(first.root, second.root);
      is_opposite_[later] = first.sign * second.sign * sign < 0 ? 1 : 0;
    }
  }

  /// Unless its class has a value already.
  void fix(Index entry, double value) {
    const auto [root, sign] = find(entry);
    value_[root] = value_[root].value_or(sign * value);
  }

  const std::optional<double>& value_of(Index root) const { return value_[root]; }

 private:
  std::vector<Index> parent_;
  std::vector<std::uint8_t> is_opposite_;  ///< to its parent
  std::vector<std::optional<double>> value_;
};

}  // namespace netprox
