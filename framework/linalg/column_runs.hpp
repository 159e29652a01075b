#pragma once

#include <netprox/problem.hpp>
#include <vector>

namespace netprox {

/// Some rows and columns of one member's A, cut down to the columns that hold anything, and stored
/// as dense runs down each column. Runs over the same rows lie side by side, so a matrix of blocks
/// multiplies as fast as a dense one.
class ColumnRuns {
 public:
  ColumnRuns(const Affine& map, std::size_t member, std::vector<Index> rows,
             const std::vector<bool>& wanted_columns);

  /// Where this matrix's rows and columns are in A.
  const std::vector<Index>& rows() const { return rows_; }
  const std::vector<Index>& columns() const { return columns_; }

  /// y = X x, passing over blocks where x is 0.
  void multiply(const double* x, double* y) const;
  /// x = X' y, likewise.
  void multiply_transposed(const double* y, double* x) const;

 private:
  /// `count` runs over the same rows.
  struct Panel {
    Index first_row;
    Index size;
    Index count;
  };

  std::vector<Index> rows_;
  std::vector<Index> columns_;
  std::vector<Panel> panels_;
  std::vector<Index> column_of_run_;
  std::vector<double> values_;
};

}  // namespace netprox
