#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "dsl/data/table/table.hpp"

namespace netprox {

using EndColumns = std::array<std::size_t, 2>;

/// What a problem says about the ends of its edges.
struct EndHints {
  std::optional<EndColumns> named;  ///< by `from` and `to`
  /// Whether the problem reads a column of this name on an edge, as in e.from.
  std::function<bool(const std::string&)> is_read = {};
};

/// A table with an edge in each row.
struct EdgeList {
  Table table;
  EndColumns ends{0, 1};
  std::vector<std::string> warnings = {};  ///< other likely readings
};

/// Settles which columns are the ends. A sparse matrix gives its stored entries.
EdgeList edge_list(const Table& edges, const EndHints& hints, bool simple);

/// Whether a first row of 0, 1, 2 is like the others, and so hardly a header.
bool has_only_whole_numbers(const Table& table);

}  // namespace netprox
