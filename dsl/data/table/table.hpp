#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <netprox/graph.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <variant>
#include <vector>

#include "dsl/data/table/id.hpp"

namespace netprox {

/// The most cells that a dense table may have.
inline constexpr std::size_t max_cells = 500'000'000;
/// The most rows or columns of a sparse matrix, and nodes that a file may merely count.
inline constexpr std::size_t max_side = 100'000'000;

/// Compressed rows, with ascending and distinct columns in each.
struct SparseMatrix {
  std::size_t rows = 0;
  std::size_t cols = 0;
  std::vector<Index> row_start{0};
  std::vector<Index> columns;
  std::vector<double> values;
};

struct Cells;

/// A matrix or a table, immutable and cheap to copy. Rows and columns count from 0 and must be in
/// range. A cell may be empty or hold text: that is an Error, naming the file, line and column,
/// only once the cell is asked for as a number.
class Table {
 public:
  using Entry = std::variant<double, std::string>;

  /// No rows and no columns.
  Table();
  explicit Table(Cells cells);
  /// `numbers` and `entries` run row by row. `names` is empty, or has one for each column.
  static Table of_numbers(std::size_t rows, std::size_t cols, std::vector<double> numbers,
                          std::vector<std::string> names = {});
  static Table of_entries(std::size_t rows, std::size_t cols, const std::vector<Entry>& entries);

  std::size_t rows() const;
  std::size_t cols() const;
  /// The file it came from, or "".
  const std::string& file() const;

  /// Empty for a plain matrix.
  const std::vector<std::string>& names() const;
  /// By exact name, or else by the one name that differs only in letter case.
  /// Throws Error where several columns fit.
  std::optional<std::size_t> find_column(std::string_view name) const;
  /// The same; where none fits, throws an Error that lists the columns.
  std::size_t column(std::string_view name) const;

  /// Whether every cell is a number (perhaps infinite, never NaN). Takes constant time.
  bool all_numbers() const;
  bool is_number(std::size_t row, std::size_t col) const;
  bool is_empty(std::size_t row, std::size_t col) const;
  double number(std::size_t row, std::size_t col) const;
  /// Every cell, row by row. A dense table shares its storage; a sparse one is expanded.
  std::shared_ptr<const std::vector<double>> numbers() const;
  /// Null for a dense table.
  std::shared_ptr<const SparseMatrix> sparse() const;

  /// The cell as it was spelt; "" for an empty one.
  std::string text(std::size_t row, std::size_t col) const;
  /// Throws Error for an empty cell.
  Id id(std::size_t row, std::size_t col) const;
  IdView id_view(std::size_t row, std::size_t col) const;
  /// The rows that hold each Id::key() in a column, in one pass. Empty cells are left out.
  std::unordered_map<std::string, std::vector<std::size_t>> rows_by_key(std::size_t col) const;

  /// Copies, in time proportional to the result for a dense table; they keep their file and lines.
  Table take_rows(std::span<const std::size_t> rows) const;
  Table take_columns(std::span<const std::size_t> cols) const;

  /// "towns.csv, line 4" and "towns.csv, line 4, column 2 (level)", for messages.
  std::string where(std::size_t row) const;
  std::string where(std::size_t row, std::size_t col) const;

  /// Second readings of its file, as warnings.
  std::vector<std::string> warnings() const;

  /// The storage, for the readers and for graphs.
  const Cells& cells() const { return *cells_; }

 private:
  std::shared_ptr<const Cells> cells_;
};

}  // namespace netprox
