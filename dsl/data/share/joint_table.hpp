#pragma once

#include <cstdint>
#include <netprox/transport.hpp>
#include <string>
#include <vector>

#include "dsl/data/table/table.hpp"

namespace netprox {

/// All that a node tells the others of its file in `share` or `joint`. It has no value of any cell.
struct Holding {
  Index node = 0;
  std::string key_column;
  std::size_t rows = 0;
  Table keys;  ///< one column; or none, where there is no key
  std::vector<std::string> columns;
  /// For each column, a bit for each row whose cell is not held; empty where all are.
  std::vector<std::string> gaps;

  bool holds(std::size_t row, std::size_t col) const {
    return gaps[col].empty() || (static_cast<std::uint8_t>(gaps[col][row / 8]) >> row % 8) % 2 == 0;
  }
};

/// Where the rows and columns of a holding lie in the joint table.
struct Embedding {
  Index node = 0;
  std::vector<Index> rows;
  std::vector<Index> cols;
};

/// The shape of the table that nobody holds whole.
struct JointTable {
  std::vector<std::string> keys;  ///< where there is no key, the rows' numbers
  std::vector<std::string> columns;
  std::vector<Holding> holdings;      ///< of every rank, by node
  std::vector<Embedding> embeddings;  ///< of each of those
  std::vector<std::string> warnings;
};

/// Whether a node holds a cell that is not a finite number.
using HoldsCell = bool (*)(const Table& table, std::size_t row, std::size_t col);

/// Fills in what the others learn of a file, and returns where its columns of values stand in it.
/// With no key, each row is one that no other node has.
std::vector<std::size_t> describe_holding(const Table& table, const std::optional<std::string>& key,
                                          HoldsCell holds, Holding& holding);

/// Every rank must call it, and gets the same table.
JointTable join_holdings(std::vector<Holding> own, Transport& transport);

}  // namespace netprox
