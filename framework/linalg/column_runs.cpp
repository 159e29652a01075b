#include "framework/linalg/column_runs.hpp"

#include <algorithm>

#include "framework/simd/vectors.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {
namespace {

struct ColumnRun {
  Index column;
  Index first_row;
  std::vector<double> values;

  std::size_t end() const { return first_row + values.size(); }
  auto span() const { return std::pair{first_row, values.size()}; }
};

std::vector<ColumnRun> runs_of_columns(const Affine& map, std::size_t member,
                                       const std::vector<Index>& rows,
                                       const std::vector<bool>& wanted_columns) {
  // Storing a short gap, or the ends of a short column, as zeros is cheaper than another panel.
  constexpr Index longest_gap = 16;
  const bool is_short = rows.size() <= 2 * std::size_t{longest_gap};
  constexpr Index no_run = ~Index{0};
  std::vector<Index> last_run(wanted_columns.size(), no_run);
  std::vector<ColumnRun> runs;
  for (Index row = 0; row < rows.size(); ++row) {
    for (Index k = map.row_start[rows[row]]; k < map.row_start[rows[row] + 1]; ++k) {
      const Index column = map.columns[k];
      if (!wanted_columns[column]) {
        continue;
      }
      if (last_run[column] == no_run || row > runs[last_run[column]].end() + longest_gap) {
        last_run[column] = static_cast<Index>(runs.size());
        runs.push_back(
            {column, is_short ? 0 : row, std::vector<double>(is_short ? rows.size() : 0)});
      }
      ColumnRun& run = runs[last_run[column]];
      run.values.resize(std::max<std::size_t>(run.values.size(), row - run.first_row + 1));
      run.values[row - run.first_row] = map.coefficients.of(member)[k];
    }
  }
  return runs;
}

bool is_all_zero(const double* values, std::size_t count) {
  return std::all_of(values, values + count, [](double value) { return value == 0; });
}

}  // namespace

ColumnRuns::ColumnRuns(const Affine& map, std::size_t member, std::vector<Index> rows,
                       const std::vector<bool>& wanted_columns)
    : rows_(std::move(rows)) {
  std::vector<ColumnRun> runs = runs_of_columns(map, member, rows_, wanted_columns);
  std::sort(runs.begin(), runs.end(), [](const ColumnRun& a, const ColumnRun& b) {
    return std::pair{a.span(), a.column} < std::pair{b.span(), b.column};
  });
  std::size_t stored = 0;
  for (const ColumnRun& run : runs) {
    columns_.push_back(run.column);
    stored += run.values.size();
  }
  std::sort(columns_.begin(), columns_.end());
  columns_.erase(std::unique(columns_.begin(), columns_.end()), columns_.end());
  values_.reserve(stored);
  for (std::size_t k = 0; k < runs.size(); ++k) {
    const ColumnRun& run = runs[k];
    if (k == 0 || run.span() != runs[k - 1].span()) {
      panels_.push_back({run.first_row, static_cast<Index>(run.values.size()), 0});
    }
    ++panels_.back().count;
    column_of_run_.push_back(static_cast<Index>(
        std::lower_bound(columns_.begin(), columns_.end(), run.column) - columns_.begin()));
    values_.insert(values_.end(), run.values.begin(), run.values.end());
  }
}

void ColumnRuns::multiply(const double* x, double* y) const {
  std::fill_n(y, rows_.size(), 0.0);
  Scratch scratch;
  double* factors = scratch.take(column_of_run_.size());
  std::transform(column_of_run_.begin(), column_of_run_.end(), factors,
                 [&](Index column) { return x[column]; });
  const double* values = values_.data();
  for (const Panel& panel : panels_) {
    if (!is_all_zero(factors, panel.count)) {
      add_product({values, panel.size, panel.count}, factors, y + panel.first_row);
    }
    factors += panel.count;
    values += std::size_t{panel.size} * panel.count;
  }
}

void ColumnRuns::multiply_transposed(const double* y, double* x) const {
  std::fill_n(x, columns_.size(), 0.0);
  Scratch scratch;
  double* products = scratch.take(columns_.size());
  const Index* column = column_of_run_.data();
  const double* values = values_.data();
  for (const Panel& panel : panels_) {
    if (!is_all_zero(y + panel.first_row, panel.size)) {
      transposed_product({values, panel.size, panel.count}, y + panel.first_row, products);
      for (Index k = 0; k < panel.count; ++k) {
        x[column[k]] += products[k];
      }
    }
    column += panel.count;
    values += std::size_t{panel.size} * panel.count;
  }
}

}  // namespace netprox
