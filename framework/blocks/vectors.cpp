#include "framework/blocks/vectors.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "framework/blocks/four.hpp"

namespace netprox {

NETPROX_VECTORISED
void repeat_each(const double* values, std::size_t count, std::size_t size, double* out) noexcept {
  for_entries(count, size, [=](std::size_t m) {
    return [=, value = values[m]](std::size_t i, std::size_t) { out[i] = value; };
  });
}

NETPROX_VECTORISED
void copy_runs(const double* from, std::size_t from_stride, double* to, std::size_t to_stride,
               std::size_t count, std::size_t size) noexcept {
  for_entries(count, size, [=](std::size_t m) {
    return [=](std::size_t, std::size_t k) { to[m * to_stride + k] = from[m * from_stride + k]; };
  });
}

NETPROX_VECTORISED
double dot(const double* a, const double* b, std::size_t size) noexcept {
  const auto add_products = [&](Four& sum, std::size_t at) {
    sum += load<Four>(a + at) * load<Four>(b + at);
  };
  Four sums[4] = {};
  std::size_t k = 0;
  for (; k + 16 <= size; k += 16) {
    add_products(sums[0], k);
    add_products(sums[1], k + 4);
    add_products(sums[2], k + 8);
    add_products(sums[3], k + 12);
  }
  for (; k + 4 <= size; k += 4) {
    add_products(sums[0], k);
  }
  double sum = sum_of((sums[0] + sums[1]) + (sums[2] + sums[3]));
  for (; k < size; ++k) {
    sum += a[k] * b[k];
  }
  return sum;
}

NETPROX_VECTORISED
void add_multiple(double factor, const double* x, double* y, std::size_t size) noexcept {
  NETPROX_INDEPENDENT
  for (std::size_t k = 0; k < size; ++k) {
    y[k] += factor * x[k];
  }
}

NETPROX_VECTORISED
void multiply_entries(double factor, const double* a, const double* b, double* out,
                      std::size_t size) noexcept {
  NETPROX_INDEPENDENT
  for (std::size_t k = 0; k < size; ++k) {
    out[k] = factor * a[k] * b[k];
  }
}

// Both products take four columns at a time, and so pass over the long vector a quarter as often.

NETPROX_VECTORISED
void add_product(MatrixView matrix, const double* x, double* y) noexcept {
  const std::size_t rows = matrix.rows;
  const auto add_to_rows = [&](const auto& term) {
    std::size_t r = 0;
    for (; r + 4 <= rows; r += 4) {
      store(y + r, load<Four>(y + r) + term([r](const double* a) { return load<Four>(a + r); }));
    }
    for (; r < rows; ++r) {
      y[r] += term([r](const double* a) { return a[r]; });
    }
  };
  std::size_t c = 0;
  for (; c + 4 <= matrix.columns; c += 4) {
    const double* a = matrix.values + c * rows;
    add_to_rows([=, x0 = x[c], x1 = x[c + 1], x2 = x[c + 2], x3 = x[c + 3]](const auto& at) {
      return (x0 * at(a) + x1 * at(a + rows)) + (x2 * at(a + 2 * rows) + x3 * at(a + 3 * rows));
    });
  }
  for (; c < matrix.columns; ++c) {
    add_to_rows([a = matrix.values + c * rows, x0 = x[c]](const auto& at) { return x0 * at(a); });
  }
}

NETPROX_VECTORISED
void transposed_product(MatrixView matrix, const double* x, double* y) noexcept {
  const std::size_t rows = matrix.rows;
  for (std::size_t c = 0; c < matrix.columns; c += 4) {
    // Past the end, the last column is taken again.
    const auto column = [&](std::size_t k) {
      return matrix.values + std::min(c + k, matrix.columns - 1) * rows;
    };
    const double* a[4] = {column(0), column(1), column(2), column(3)};
    Four lanes[4] = {};
    std::size_t r = 0;
    for (; r + 4 <= rows; r += 4) {
      for (std::size_t k = 0; k < 4; ++k) {
        lanes[k] += load<Four>(a[k] + r) * load<Four>(x + r);
      }
    }
    const auto add_neighbours = [](const Four& p, const Four& q) {
      return __builtin_shufflevector(p, q, 0, 4, 2, 6) + __builtin_shufflevector(p, q, 1, 5, 3, 7);
    };
    const Four low = add_neighbours(lanes[0], lanes[1]);
    const Four high = add_neighbours(lanes[2], lanes[3]);
    Four sums = __builtin_shufflevector(low, high, 0, 1, 4, 5) +
                __builtin_shufflevector(low, high, 2, 3, 6, 7);
    for (; r < rows; ++r) {
      sums += Four{a[0][r], a[1][r], a[2][r], a[3][r]} * x[r];
    }
    for (std::size_t k = 0; k < 4; ++k) {
      if (c + k < matrix.columns) {
        y[c + k] = sums[k];
      }
    }
  }
}

NETPROX_VECTORISED
bool all_finite(const double* values, std::size_t size) noexcept {
  // Adding 1 to the exponent carries into the sign bit just where the exponent is all ones.
  constexpr std::uint64_t exponent = 0x7ffULL << 52;
  std::uint64_t carries = 0;
  for (std::size_t k = 0; k < size; ++k) {
    carries |= (std::bit_cast<std::uint64_t>(values[k]) & exponent) + (1ULL << 52);
  }
  return carries >> 63 == 0;
}

}  // namespace netprox
