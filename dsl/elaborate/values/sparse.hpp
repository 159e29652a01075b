#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "dsl/data/table/table.hpp"
#include "dsl/elaborate/values/numbers.hpp"

namespace netprox::elaborate {

/// A sparse matrix for each member of a group: one pattern, with values that may vary. It has no
/// width of its own, as a map's grows with each variable declared.
class Sparse {
 public:
  /// Rows with no entries.
  explicit Sparse(std::size_t rows = 0);
  explicit Sparse(const std::shared_ptr<const SparseMatrix>& matrix);
  Sparse(std::vector<Index> row_start, std::vector<Index> columns, Numbers values);
  /// Row k has its one entry in column first + k.
  static Sparse diagonal(std::size_t first, const Numbers& entries);
  /// Leaves out the zeros of shared entries.
  static Sparse from_dense(std::size_t rows, std::size_t cols, const Numbers& entries);

  std::size_t rows() const { return row_start().size() - 1; }
  const std::vector<Index>& row_start() const { return pattern_->row_start; }
  const std::vector<Index>& columns() const { return pattern_->columns; }
  const Numbers& values() const { return values_; }
  std::size_t members() const { return values_.members(); }
  double at(std::size_t member, std::size_t row, std::size_t col) const;
  /// The entries at the places that `other` stores, in its order.
  Numbers at_pattern_of(const Sparse& other) const;

  Sparse with_values(Numbers values) const;
  Sparse without_zeros() const;
  Sparse take_rows(std::span<const Index> rows) const;
  /// `factors` has one entry, or one for each row.
  Sparse scale_rows(const Numbers& factors) const;
  Sparse transposed(std::size_t cols) const;
  Numbers to_dense(std::size_t cols) const;
  /// The product with a dense matrix of `cols` columns.
  Numbers times_dense(const Numbers& dense, std::size_t cols) const;

 private:
  std::shared_ptr<const SparseMatrix> pattern_;  ///< of which only the indices are used
  Numbers values_;
};

/// One above the other.
Sparse stack(const std::vector<Sparse>& parts);
/// Of at least one matrix, all with the same number of rows.
Sparse sum(const std::vector<Sparse>& terms);
Sparse product(const Sparse& a, const Sparse& b);

}  // namespace netprox::elaborate
