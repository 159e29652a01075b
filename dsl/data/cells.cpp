#include "dsl/data/cells.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <netprox/error.hpp>

namespace netprox {

void Spellings::add(std::size_t cell, std::string_view text) {
  cells_.push_back(static_cast<Index>(cell));
  text_ += text;
  ends_.push_back(text_.size());
}

std::optional<std::string_view> Spellings::find(std::size_t cell) const {
  const auto found = std::lower_bound(cells_.begin(), cells_.end(), cell);
  if (found == cells_.end() || *found != cell) {
    return std::nullopt;
  }
  const auto k = static_cast<std::size_t>(found - cells_.begin());
  const std::size_t begin = k == 0 ? 0 : ends_[k - 1];
  return std::string_view(text_).substr(begin, ends_[k] - begin);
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

}  // namespace netprox
