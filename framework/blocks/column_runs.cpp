#include "framework/blocks/column_runs.hpp"

#include <algorithm>

#include "framework/blocks/vectors.hpp"

namespace netprox {

ColumnRuns::ColumnRuns(const Affine& map, std::size_t member,
                       const std::vector<bool>& wanted_columns) {
  std::vector<std::vector<std::pair<Index, double>>> by_column(wanted_columns.size());
  for (Index r = 0; r < map.rows(); ++r) {
    for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
      if (!wanted_columns[map.columns[k]]) {
        continue;
      }
      if (rows_.empty() || rows_.back() != r) {
        rows_.push_back(r);
      }
      by_column[map.columns[k]].emplace_back(rows_.size() - 1, map.coefficients.of(member)[k]);
    }
  }
  // Storing a short gap as zeros is cheaper than starting another run.
  constexpr Index longest_gap = 16;
  for (Index column = 0; column < by_column.size(); ++column) {
    const auto own = static_cast<Index>(columns_.size());
    for (const auto& [row, value] : by_column[column]) {
      if (runs_.empty() || runs_.back().column != own ||
          row > runs_.back().first_row + runs_.back().size + longest_gap) {
        runs_.push_back({own, row, 0});
      }
      Run& run = runs_.back();
      values_.insert(values_.end(), row - run.first_row - run.size, 0.0);
      values_.push_back(value);
      run.size = row - run.first_row + 1;
    }
    if (!by_column[column].empty()) {
      columns_.push_back(column);
    }
  }
}

void ColumnRuns::multiply(const double* x, double* y) const {
  std::fill_n(y, rows_.size(), 0.0);
  const double* values = values_.data();
  for (const Run& run : runs_) {
    if (x[run.column] != 0) {
      add_multiple(x[run.column], values, y + run.first_row, run.size);
    }
    values += run.size;
  }
}

void ColumnRuns::multiply_transposed(const double* y, double* x) const {
  std::fill_n(x, columns_.size(), 0.0);
  const double* values = values_.data();
  for (const Run& run : runs_) {
    x[run.column] += dot(values, y + run.first_row, run.size);
    values += run.size;
  }
}

}  // namespace netprox
