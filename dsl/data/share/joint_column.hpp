#pragma once

#include <cmath>
#include <map>
#include <memory>
#include <netprox/graph.hpp>
#include <netprox/transport.hpp>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "dsl/data/share/column_storage.hpp"

namespace netprox {

/// Numbers the sets of nodes that hold a cell. Every rank makes the same calls, and so has the same
/// numbers.
class HolderSets {
 public:
  static constexpr Index everyone = 0;
  static constexpr Index nobody = 1;

  /// `node` comes after all that the set has.
  Index with(Index set, Index node);
  Index common(Index a, Index b);
  bool has(Index set, Index node) const;
  /// Ascending. For `everyone`, node 0 stands in.
  const std::vector<Index>& nodes(Index set) const { return sets_[set]; }

 private:
  Index number_of(const std::vector<Index>& nodes);

  std::vector<std::vector<Index>> sets_{{0}, {}};
  std::map<std::vector<Index>, Index> numbers_{{{}, nobody}};
  std::map<std::pair<Index, Index>, Index> commons_;
};

/// A column of a joint table. All ranks know who holds each cell, and each the values of its own
/// nodes.
struct JointColumn {
  std::set<std::string> sources;  ///< the files' columns that it was worked out from
  RowHolders holders;             ///< for each row, one of the HolderSets
  HeldValues values;              ///< NaN at other ranks' cells; for text, places in `texts`
  std::vector<std::string> texts = {};
  std::string first_text = {};  ///< where some cell is no number; "" for a column of numbers

  bool is_text() const { return !first_text.empty(); }
  JointColumn take(std::span<const Index> rows) const;
};

using ColumnPtr = std::shared_ptr<const JointColumn>;

/// The ranks among which cells are spread.
struct Spread {
  const HolderSets& sets;
  std::span<const int> rank_of_node;  ///< empty in a single process
  Transport& transport;

  /// In a sum over the network a cell counts once, at its first holder.
  bool counts(Index set) const {
    return set != HolderSets::nobody &&
           (rank_of_node.empty() || rank_of_node[sets.nodes(set).front()] == transport.rank());
  }
};

// These leave out cells that nobody holds, and every rank must call them.
std::vector<double> column_sums(std::span<const ColumnPtr> columns, const Spread& spread);
std::vector<double> column_means(std::span<const ColumnPtr> columns, const Spread& spread);
/// Of the population; exactly 0 for a constant column.
std::vector<double> column_deviations(std::span<const ColumnPtr> columns,
                                      std::span<const double> means, const Spread& spread);
/// value - mean, but exactly 0 where they differ only by the mean's rounding, as in a constant
/// column or a filled cell. What is left would pass for a column in tiny units.
inline double centred(double value, double mean, double deviation) {
  constexpr double rounding_of_a_mean = 0x1p-49;
  return std::abs(value - mean) <= rounding_of_a_mean * (std::abs(mean) + deviation) ? 0
                                                                                     : value - mean;
}
/// The texts of a column's cells, each once, in byte order.
std::vector<std::string> column_levels(const JointColumn& column, const Spread& spread);

}  // namespace netprox
