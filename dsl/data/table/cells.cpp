#include "dsl/data/table/cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <netprox/error.hpp>

namespace netprox {

void Spellings::add(std::size_t cell, std::string_view text) {
  if (text.empty()) {
    return;
  }
  cells_.add(cell);
  text_ += text;
  starts_.push_back(text_.size());
}

void LineNumbers::add(std::size_t row, std::size_t line) {
  if (jumps_.back().second + (row - jumps_.back().first) != line) {
    jumps_.emplace_back(row, line);
  }
}

std::size_t LineNumbers::of(std::size_t row) const {
  const auto after = std::partition_point(jumps_.begin(), jumps_.end(),
                                          [row](const auto& jump) { return jump.first <= row; });
  const auto [first_row, first_line] = *std::prev(after);
  return first_line + (row - first_row);
}

void check_table_size(std::size_t rows, std::size_t cols, std::string_view what) {
  if (rows > max_cells || cols > max_cells || rows * cols > max_cells) {
    throw Error(
        fmt::format("{} has {} x {} cells, past the limit of {}", what, rows, cols, max_cells));
  }
}

Table with_warning(const Table& table, std::string warning) {
  Cells cells = table.cells();
  cells.warnings.push_back(std::move(warning));
  return Table(std::move(cells));
}

void compare_stated_rows(std::size_t stated, std::string_view what, Cells& cells) {
  const std::string counts = fmt::format("it states {} {}, but has {}", stated, what, cells.rows);
  if (cells.rows < stated) {
    throw Error(fmt::format("{} is cut short: {}", cells.file, counts));
  }
  if (cells.rows > stated) {
    cells.warnings.push_back(
        fmt::format("{}: {}, which are all read; mend the number", cells.file, counts));
  }
}

}  // namespace netprox
