#include "framework/simd/vectors.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "framework/simd/vectorised.hpp"

namespace netprox {

void repeat_each(const double* values, std::size_t count, std::size_t size, double* out) noexcept {
  vectorised([=]<typename Wide>() {
    for_entries<Wide>(count, size, [&]<typename Number>(const EntryCursor<Number>& at) {
      at.put(out, at.of_member(values));
    });
  });
}

void copy_runs(const double* from, std::size_t from_stride, double* to, std::size_t to_stride,
               std::size_t count, std::size_t size) noexcept {
  vectorised([=]<typename Wide>() {
    for (std::size_t m = 0; size == 1 && m < count; ++m) {
      to[m * to_stride] = from[m * from_stride];
    }
    for (std::size_t m = 0; size == 2 && m < count; ++m) {
      std::copy_n(from + m * from_stride, 2, to + m * to_stride);
    }
    for (std::size_t m = 0; size > 2 && m < count; ++m) {
      for_lanes<Wide>(0, size, [&]<typename Number>(const Number&, std::size_t k) {
        store(to + m * to_stride + k, load<Number>(from + m * from_stride + k));
      });
    }
  });
}

double dot(const double* a, const double* b, std::size_t size) noexcept {
  return vectorised([=]<typename Wide>() {
    LaneSum<Wide> sum;
    Wide other{};
    std::size_t k = 0;
    for (; k + 16 <= size; k += 16) {
      sum.add(load<Wide>(a + k) * load<Wide>(b + k));
      other += load<Wide>(a + k + 8) * load<Wide>(b + k + 8);
    }
    sum.add(other);
    for_lanes<Wide>(k, size, [&]<typename Number>(const Number&, std::size_t i) {
      sum.add(load<Number>(a + i) * load<Number>(b + i));
    });
    return sum.total();
  });
}

void add_multiple(double factor, const double* x, double* y, std::size_t size) noexcept {
  vectorised([=]<typename Wide>() {
    for_lanes<Wide>(0, size, [&]<typename Number>(const Number&, std::size_t k) {
      store(y + k, load<Number>(y + k) + factor * load<Number>(x + k));
    });
  });
}

void multiply_entries(double factor, const double* a, const double* b, double* out,
                      std::size_t size) noexcept {
  vectorised([=]<typename Wide>() {
    for_lanes<Wide>(0, size, [&]<typename Number>(const Number&, std::size_t k) {
      store(out + k, factor * load<Number>(a + k) * load<Number>(b + k));
    });
  });
}

// Both products take four columns at a time, and so pass over the long vector a quarter as often.

void add_product(MatrixView matrix, const double* x, double* y) noexcept {
  vectorised([=]<typename Wide>() {
    const std::size_t rows = matrix.rows;
    const std::size_t stride = matrix.stride;
    const auto add_to_rows = [&](const auto& term) {
      for_lanes<Wide>(0, rows, [&]<typename Number>(const Number&, std::size_t r) {
        store(y + r,
              load<Number>(y + r) + term([r](const double* a) { return load<Number>(a + r); }));
      });
    };
    std::size_t c = 0;
    for (; c + 4 <= matrix.columns; c += 4) {
      const double* a = matrix.values + c * stride;
      add_to_rows([=, x0 = x[c], x1 = x[c + 1], x2 = x[c + 2], x3 = x[c + 3]](const auto& at) {
        return (x0 * at(a) + x1 * at(a + stride)) +
               (x2 * at(a + 2 * stride) + x3 * at(a + 3 * stride));
      });
    }
    for (; c < matrix.columns; ++c) {
      add_to_rows(
          [a = matrix.values + c * stride, x0 = x[c]](const auto& at) { return x0 * at(a); });
    }
  });
}

void transposed_product(MatrixView matrix, const double* x, double* y) noexcept {
  vectorised([=]<typename Wide>() {
    const std::size_t rows = matrix.rows;
    for (std::size_t c = 0; c < matrix.columns; c += 4) {
      // Past the end, the last column is taken again.
      const auto column = [&](std::size_t k) {
        return matrix.values + std::min(c + k, matrix.columns - 1) * matrix.stride;
      };
      const double* a[4] = {column(0), column(1), column(2), column(3)};
      Four lanes[4] = {};
      std::size_t r = 0;
      for (; r + 4 <= rows; r += 4) {
        for (std::size_t k = 0; k < 4; ++k) {
          lanes[k] += load<Four>(a[k] + r) * load<Four>(x + r);
        }
      }
      Four sums = sums_of(lanes[0], lanes[1], lanes[2], lanes[3]);
      for (; r < rows; ++r) {
        sums += Four{a[0][r], a[1][r], a[2][r], a[3][r]} * x[r];
      }
      for (std::size_t k = 0; k < 4; ++k) {
        if (c + k < matrix.columns) {
          y[c + k] = sums[k];
        }
      }
    }
  });
}

bool all_finite(const double* values, std::size_t size) noexcept {
  return vectorised([=]<typename Wide>() {
    // Adding 1 to the exponent carries into the sign bit just where the exponent is all ones.
    constexpr std::uint64_t exponent = 0x7ffULL << 52;
    std::uint64_t carries = 0;
    for (std::size_t k = 0; k < size; ++k) {
      carries |= (std::bit_cast<std::uint64_t>(values[k]) & exponent) + (1ULL << 52);
    }
    return carries >> 63 == 0;
  });
}

}  // namespace netprox
