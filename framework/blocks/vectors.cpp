#include "framework/blocks/vectors.hpp"

#include <bit>
#include <cstdint>
#include <cstring>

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
  using Four = double __attribute__((vector_size(32)));
  const auto add_products = [&](Four& sum, std::size_t at) {
    Four x;
    Four y;
    std::memcpy(&x, a + at, sizeof x);
    std::memcpy(&y, b + at, sizeof y);
    sum += x * y;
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
  const Four four = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  double sum = (four[0] + four[1]) + (four[2] + four[3]);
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
