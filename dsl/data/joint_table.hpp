#pragma once

#include <cstdint>
#include <netprox/transport.hpp>
#include <string>
#include <vector>

#include "dsl/data/table.hpp"

namespace netprox {

/// All that a node tells the others of its file in `share` or `joint`. It has no value of any cell.
struct Holding {
  Index node = 0;
  std::string key_column;
  std::vector<std::string> keys;        ///< as they are spelt
  std::vector<std::string> identities;  ///< Id::key() of each
  std::vector<std::string> columns;
  std::vector<std::uint8_t> held;  ///< a bit for each cell, row by row

  bool holds(std::size_t row, std::size_t col) const {
    const std::size_t cell = row * columns.size() + col;
    return ((held[cell / 8] >> (cell % 8)) & 1U) != 0;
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
  std::vector<std::string> keys;
  std::vector<std::string> columns;
  std::vector<Index> holders;         ///< how many nodes hold each cell, row by row
  std::vector<Holding> holdings;      ///< of every rank, by node
  std::vector<Embedding> embeddings;  ///< of each of those
  std::vector<std::string> warnings;
};

using HoldsCell = bool (*)(const Table& values, std::size_t row, std::size_t col);

/// Fills in what the others learn of a file, and returns its columns of values. With no key, each
/// row is one that no other node has.
Table describe_holding(const Table& table, const std::optional<std::string>& key, HoldsCell holds,
                       Holding& holding);

/// Every rank must call it, and gets the same table.
JointTable join_holdings(const std::vector<Holding>& own, Transport& transport);

}  // namespace netprox
