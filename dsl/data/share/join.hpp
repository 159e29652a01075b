#pragma once

#include <cstdint>
#include <optional>

#include "dsl/data/share/joint_column.hpp"
#include "dsl/data/table/table.hpp"

namespace netprox {

struct JoinOptions {
  /// What becomes of a cell that no site holds.
  enum class Missing : std::uint8_t { error, drop, mean };

  std::optional<std::string> key;  ///< with none, the sites' rows follow one another
  std::optional<std::vector<std::string>> columns;
  Missing missing = Missing::error;
};

struct JointRows {
  std::vector<std::string> keys;   ///< where there is no key, the rows' numbers
  std::vector<Index> first_sites;  ///< to hold a cell of each
  bool has_key = false;

  /// "the key "P7"" or "row 7".
  std::string describe(std::size_t row) const;
};

struct Joined {
  struct Site {
    Index node = 0;
    std::size_t rows = 0;
    std::vector<std::string> columns;
  };

  JointRows rows;
  std::vector<std::string> names;
  std::vector<ColumnPtr> columns;
  std::vector<Site> sites;  ///< of all ranks
  std::vector<std::string> warnings;
};

/// The table of which each of this rank's nodes in `own` has a part. Every rank must call it; a
/// fault is the same Error on all of them.
Joined join(const std::map<Index, Table>& own, const JoinOptions& options, HolderSets& sets,
            std::span<const int> rank_of_node, Transport& transport);

/// The columns of a table that everyone knows. An empty cell is an Error.
std::vector<ColumnPtr> public_columns(const Table& table);

}  // namespace netprox
