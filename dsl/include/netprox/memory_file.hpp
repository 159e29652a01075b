// Data in memory, which stands in for a file that a problem reads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace netprox::memory {

/// A vector is one column. NaN is an empty cell.
struct Dense {
  std::size_t rows = 0;
  std::size_t cols = 1;
  std::vector<double> numbers;  ///< row by row
};

/// Entries in any order, counting from 0. Those at one place add up.
struct Sparse {
  std::size_t rows = 0;
  std::size_t cols = 0;
  std::vector<std::int64_t> row;
  std::vector<std::int64_t> column;
  std::vector<double> value;
};

/// Each cell is its text, read as in a CSV file; where that is empty or absent, its number; and
/// where that is NaN or absent, empty. So either list may be left out.
struct Column {
  std::string name;
  std::vector<double> numbers = {};
  std::vector<std::string> texts = {};
};

/// Where no column has a name, it is a plain matrix.
struct Frame {
  std::vector<Column> columns;
  std::optional<Column> row_labels = {};
};

/// What `graph(read(NAME))` takes. As a table it is its edges.
struct Network {
  Frame nodes;  ///< the ids first
  Frame edges;  ///< the two ends first
};

/// The contents of a file, in any format that `read` takes.
struct Bytes {
  std::string contents;
};

using File = std::variant<Dense, Sparse, Frame, Network, Bytes>;

}  // namespace netprox::memory
