#pragma once

#include <cstddef>
#include <type_traits>

// Compiles a function, and all that it calls, once for each instruction set; the loader picks one.
// Such a function must not throw.
#if defined(__x86_64__) && !defined(__clang__) && defined(__OPTIMIZE__) && \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define NETPROX_VECTORISED __attribute__((target_clones("avx2", "default"), flatten))
#else
#define NETPROX_VECTORISED
#endif

// Promises that the iterations of the next loop do not depend on one another. A short loop must
// also be kept rolled, or it is unrolled, and the promise lost, before it can be vectorised.
#if defined(__clang__)
#define NETPROX_INDEPENDENT
#define NETPROX_ROLLED
#else
#define NETPROX_INDEPENDENT _Pragma("GCC ivdep")
#define NETPROX_ROLLED _Pragma("GCC unroll 1")
#endif

namespace netprox {

/// For each member m, calls visit = at_member(m), then visit(i, k) for its entries k, where i
/// counts entries from the start of member 0. Calls must not depend on one another. Common sizes
/// get a loop of their own, so that the compiler can vectorise across members or unroll.
template <typename AtMember>
inline void for_entries(std::size_t count, std::size_t size, const AtMember& at_member) {
  const auto loop = [&](auto known_size) {
    const std::size_t n = known_size;
    for (std::size_t m = 0; m < count; ++m) {
      const auto visit = at_member(m);
      NETPROX_INDEPENDENT
      NETPROX_ROLLED
      for (std::size_t k = 0; k < n; ++k) {
        visit(m * n + k, k);
      }
    }
  };
  if (size == 1) {
    NETPROX_INDEPENDENT
    for (std::size_t m = 0; m < count; ++m) {
      at_member(m)(m, std::size_t{0});
    }
  } else if (size == 4) {
    loop(std::integral_constant<std::size_t, 4>{});
  } else if (size == 8) {
    loop(std::integral_constant<std::size_t, 8>{});
  } else {
    loop(size);
  }
}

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
};

/// y += M x.
void add_product(MatrixView matrix, const double* x, double* y) noexcept;

/// y = M' x.
void transposed_product(MatrixView matrix, const double* x, double* y) noexcept;

bool all_finite(const double* values, std::size_t size) noexcept;

}  // namespace netprox
