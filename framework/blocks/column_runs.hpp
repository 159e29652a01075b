#pragma once

#include <netprox/problem.hpp>
#include <vector>

namespace netprox {

/// Some columns of one member's A, cut down to the rows and columns that hold anything, and stored
/// as dense runs down each column: a matrix of blocks multiplies as fast as a dense one.
class ColumnRuns {
 public:
  ColumnRuns(const Affine& map, std::size_t member, const std::vector<bool>& wanted_columns);

  /// Where this matrix's rows and columns are in A.
  const std::vector<Index>& rows() const { return rows_; }
  const std::vector<Index>& columns() const { return columns_; }

  /// y = X x, passing over the zeros of x.
  void multiply(const double* x, double* y) const;
  /// x = X' y.
  void multiply_transposed(const double* y, double* x) const;

 private:
  struct Run {
    Index column;
    Index first_row;
    Index size;
  };

  std::vector<Index> rows_;
  std::vector<Index> columns_;
  std::vector<Run> runs_;
  std::vector<double> values_;
};

}  // namespace netprox
