#pragma once

#include <cstddef>

namespace netprox {

/// out[m * size + k] = values[m].
void repeat_each(const double* values, std::size_t count, std::size_t size, double* out) noexcept;

/// Copies `count` runs of `size` numbers, which start the given strides apart.
void copy_runs(const double* from, std::size_t from_stride, double* to, std::size_t to_stride,
               std::size_t count, std::size_t size) noexcept;

/// Summed in an order that does not depend on the instruction set.
double dot(const double* a, const double* b, std::size_t size) noexcept;

/// y += factor * x.
void add_multiple(double factor, const double* x, double* y, std::size_t size) noexcept;

/// out = factor * a * b, entry by entry.
void multiply_entries(double factor, const double* a, const double* b, double* out,
                      std::size_t size) noexcept;

/// A dense matrix, column after column.
struct MatrixView {
  const double* values;
  std::size_t rows;
  std::size_t columns;
  std::size_t stride = rows;  ///< from one column to the next
};

/// y += M x.
void add_product(MatrixView matrix, const double* x, double* y) noexcept;

/// y = M' x.
void transposed_product(MatrixView matrix, const double* x, double* y) noexcept;

bool all_finite(const double* values, std::size_t size) noexcept;

}  // namespace netprox
