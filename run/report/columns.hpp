#pragma once

#include <cstddef>
#include <netprox/solution.hpp>
#include <optional>
#include <string>
#include <vector>

namespace netprox::report {

/// One entry of a quantity, such as beta[3], across the nodes or the edges. A port's is taken
/// across the edges, at their first ends.
struct Column {
  /// Where the entry stands in the records of one layout.
  struct Place {
    Index layout = 0;
    const Quantity* quantity = nullptr;
    std::size_t entry = 0;
  };

  std::string name;
  Quantity::Kind kind = Quantity::Kind::variable;
  std::size_t rank = 0;  ///< among the columns of its quantity
  bool at_edges = false;
  std::vector<Place> places;  ///< by ascending layout

  std::size_t count = 0;  ///< of the nodes or edges that have it; at least 1
  double low = 0;
  double mean = 0;
  double high = 0;

  std::optional<double> at(const Values& values, Index node_or_edge) const;
};

struct Columns {
  std::vector<Column> list;  ///< they point into the values that they came from
  bool is_cut = false;       ///< some long vector has only its first entries here
};

/// Such as "x", "beta[3]", "beta[age]" or "X[1, 2]".
std::string entry_name(const Quantity& quantity, std::size_t entry);

/// Of the nodes' variables and multipliers.
Columns node_columns(const Values& values);
/// Of the edges' variables and multipliers, then of the ports.
Columns edge_columns(const Values& values);

}  // namespace netprox::report
