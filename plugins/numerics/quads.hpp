// Loops over a short vector, four entries at a time. Left to itself, the compiler vectorises these
// across instances instead, and spends its time on shuffles.
#pragma once

#include <cstring>

#include "plugins/numerics/basics.hpp"

namespace netprox::plugin {

using Quad = std::array<double, 4>;
using QuadRegister = double __attribute__((vector_size(sizeof(Quad))));

inline double total(const Quad& sums) { return (sums[0] + sums[1]) + (sums[2] + sums[3]); }

/// Four sums whose total is the sum of the squares, for a size of at least 4.
inline void partial_squares(const double* x, std::size_t size, Quad& sums) {
  if (size >= 64) {
    sums = {sum_of_squares({x, size}), 0, 0, 0};
    return;
  }
  QuadRegister entries;
  std::memcpy(&entries, x, sizeof entries);
  QuadRegister squares = entries * entries;
  std::size_t j = 4;
  for (; j + 4 <= size; j += 4) {
    std::memcpy(&entries, x + j, sizeof entries);
    squares += entries * entries;
  }
  std::memcpy(sums.data(), &squares, sizeof squares);
  for (; j < size; ++j) {
    sums[0] += x[j] * x[j];
  }
}

inline void scale(const double* __restrict x, std::size_t size, double factor,
                  double* __restrict out) {
  const std::size_t whole = size - size % 4;
  for (std::size_t j = 0; j < whole; j += 4) {
    QuadRegister entries;
    std::memcpy(&entries, x + j, sizeof entries);
    entries *= factor;
    std::memcpy(out + j, &entries, sizeof entries);
  }
  for (std::size_t j = whole; j < size; ++j) {
    out[j] = factor * x[j];
  }
}

}  // namespace netprox::plugin
