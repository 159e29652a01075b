#pragma once

#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "dsl/data/table/subset.hpp"
#include "dsl/data/table/table.hpp"

namespace netprox {

/// The value of a cell that is empty or holds text.
inline constexpr double no_number = std::numeric_limits<double>::quiet_NaN();

/// The text of those cells whose value does not give it back, such as names and "007".
class Spellings {
 public:
  /// Cells are numbered row by row, and must be added in that order. Empty text is left out.
  void add(std::size_t cell, std::string_view text);
  std::optional<std::string_view> find(std::size_t cell) const {
    const auto k = cells_.place_of(cell);
    if (!k) {
      return std::nullopt;
    }
    return std::string_view(text_.data() + starts_[*k], starts_[*k + 1] - starts_[*k]);
  }
  bool empty() const { return text_.empty(); }

 private:
  Subset cells_;
  std::vector<std::size_t> starts_{0};
  std::string text_;
};

/// Where each row stands in its file, counting from 1. Consecutive lines take no memory.
class LineNumbers {
 public:
  /// Rows must be added in order. With none added, row k is at k + 1.
  void add(std::size_t row, std::size_t line);
  std::size_t of(std::size_t row) const;

 private:
  std::vector<std::pair<std::size_t, std::size_t>> jumps_{{0, 1}};
};

/// What a Table is made of.
struct Cells {
  std::size_t rows = 0;
  std::size_t cols = 0;
  std::vector<std::string> names;
  std::vector<double> values;  ///< row by row; empty where `sparse` is set
  Spellings spellings;
  std::optional<SparseMatrix> sparse;
  bool all_numbers = true;  ///< Table works this out

  std::string file;
  bool is_text_file = false;  ///< rows are then told by their line
  bool is_split_at_blanks = false;
  bool header_is_guessed = false;
  std::vector<std::string> warnings;  ///< second readings of the file
  std::string header_warning;         ///< one more, which some uses settle: pandas' 0, 1, 2
  LineNumbers lines;
  std::vector<std::size_t> file_columns;  ///< where each column stands in the file, if elsewhere

  /// The unnamed first column that pandas and R write. It is none of the table's columns.
  std::optional<Table> row_labels;
  /// A coordinate Matrix Market file's entries off the diagonal, as from, to and weight.
  std::optional<Table> entries;
  /// Where the file is a whole graph: its nodes, with their ids first. The table is then its edges,
  /// with their ends first.
  std::optional<Table> nodes;
  bool is_undirected = false;  ///< its format means one edge by (a, b) and (b, a)
};

/// Throws an Error with the word "limit" for a dense table that is too large. `what` names it.
void check_table_size(std::size_t rows, std::size_t cols, std::string_view what);

Table with_warning(const Table& table, std::string warning);

/// For a file that says how many rows it has: fewer are an Error, and more a warning.
void compare_stated_rows(std::size_t stated, std::string_view what, Cells& cells);

}  // namespace netprox
