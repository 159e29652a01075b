#pragma once

#include <cstddef>
#include <vector>

namespace netprox {

/// R with R' R = H, for a Gram matrix that gains columns at its end and loses them at its start.
/// Each call takes time quadratic in the size.
class SlidingCholesky {
 public:
  explicit SlidingCholesky(std::size_t capacity)
      : capacity_(capacity), rows_(capacity * capacity) {}

  std::size_t size() const { return size_; }
  void clear() { size_ = 0; }

  /// `column` has the products with the present columns, and is overwritten. The new pivot's square
  /// is at least `regularisation`, which is added to the diagonal.
  void append(double* column, double diagonal, double regularisation);
  void drop_first();
  /// Overwrites b with the solution of H x = b.
  void solve(double* b) const;

 private:
  double* row(std::size_t r) { return &rows_[r * capacity_]; }
  const double* row(std::size_t r) const { return &rows_[r * capacity_]; }
  void solve_transposed(double* b) const;

  std::size_t capacity_;
  std::size_t size_ = 0;
  std::vector<double> rows_;
};

}  // namespace netprox
