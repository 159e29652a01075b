#include "framework/linalg/lifted_rows.hpp"

#include "framework/model/affine.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {

LiftedRows::LiftedRows(const Affine& map, std::size_t count, std::size_t size)
    : map_(map), size_(size) {
  const std::size_t rows = map.rows();
  if (rows < 8 || rows * size > 3 * map.columns.size()) {
    return;
  }
  const std::size_t copies = map.coefficients.is_shared() ? 1 : count;
  dense_.resize(copies * rows * size);
  for (std::size_t m = 0; m < copies; ++m) {
    for (std::size_t r = 0; r < rows; ++r) {
      for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
        dense_[(m * size + map.columns[k]) * rows + r] = map.coefficients.of(m)[k];
      }
    }
  }
}

MatrixView LiftedRows::dense(std::size_t member) const {
  const std::size_t copy = map_.coefficients.is_shared() ? 0 : member;
  return {&dense_[copy * map_.rows() * size_], map_.rows(), size_};
}

void LiftedRows::apply(std::size_t member, const double* x, double* u) const {
  if (dense_.empty()) {
    for (std::size_t r = 0; r < map_.rows(); ++r) {
      u[r] = apply_row(map_, member, r, x);
    }
    return;
  }
  std::copy_n(map_.offset.of(member), map_.rows(), u);
  add_product(dense(member), x, u);
}

void LiftedRows::add_transposed(std::size_t member, const double* weight, const double* u,
                                double* x) const {
  if (dense_.empty()) {
    for (std::size_t r = 0; r < map_.rows(); ++r) {
      add_row(map_, member, r, weight[r] * u[r], x);
    }
    return;
  }
  Scratch scratch;
  double* weighted = scratch.take(map_.rows());
  double* product = scratch.take(size_);
  multiply_entries(1, weight, u, weighted, map_.rows());
  transposed_product(dense(member), weighted, product);
  add_multiple(1, product, x, size_);
}

void LiftedRows::add_hessian(std::size_t member, const double* weight, double* hessian) const {
  if (dense_.empty()) {
    const double* a = map_.coefficients.of(member);
    for (std::size_t r = 0; r < map_.rows(); ++r) {
      for (Index k = map_.row_start[r]; k < map_.row_start[r + 1]; ++k) {
        add_row(map_, member, r, weight[r] * a[k], hessian + map_.columns[k] * size_);
      }
    }
    return;
  }
  for (std::size_t c = 0; c < size_; ++c) {
    add_transposed(member, weight, dense(member).values + c * map_.rows(), hessian + c * size_);
  }
}

}  // namespace netprox
