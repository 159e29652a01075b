// Scaling each vector of a batch by a function of its length. The loops along a vector take four
// entries at a time: left to itself, the compiler spends its time on shuffles between instances.
#pragma once

#include <cstring>
#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/quad.hpp>

namespace netprox::plugin {

/// Four sums whose total is the sum of the squares, for a size of at least 4.
inline void partial_squares(const double* x, std::size_t size, Quad& sums) {
  Quad entries;
  std::memcpy(&entries, x, sizeof entries);
  Quad squares = entries * entries;
  std::size_t j = 4;
  for (; j + 4 <= size; j += 4) {
    std::memcpy(&entries, x + j, sizeof entries);
    squares += entries * entries;
  }
  double rest = 0;
  for (std::size_t i = j; i < size; ++i) {
    rest += x[i] * x[i];
  }
  sums = j < size ? squares + Quad{rest, 0, 0, 0} : squares;
}

inline void squares_of_rows(std::size_t count, std::size_t size, const double* __restrict x,
                            double* __restrict out) {
  if (size < 4 || size >= 64) {
    for (std::size_t k = 0; k < count; ++k) {
      out[k] = sum_of_squares({x + k * size, size});
    }
    return;
  }
  Quad a;
  Quad b;
  Quad c;
  Quad d;
  std::size_t k = 0;
  for (; k + 4 <= count; k += 4) {
    partial_squares(x + k * size, size, a);
    partial_squares(x + (k + 1) * size, size, b);
    partial_squares(x + (k + 2) * size, size, c);
    partial_squares(x + (k + 3) * size, size, d);
    totals(a, b, c, d, a);
    std::memcpy(out + k, &a, sizeof a);
  }
  for (; k < count; ++k) {
    partial_squares(x + k * size, size, a);
    out[k] = total(a);
  }
}

inline void scale(const double* __restrict x, std::size_t size, double factor,
                  double* __restrict out) {
  // Unrolled early, it would be vectorised across rows.
#pragma GCC unroll 1
  for (std::size_t j = 0; j < size; ++j) {
    out[j] = factor * x[j];
  }
}

/// Calls visit(first, length, squares) for each chunk of instances, given their sums of squares.
/// Within a chunk, the square roots and divisions of several instances share instructions.
template <class Visit>
void for_chunks(std::size_t count, std::size_t size, const double* v, const Visit& visit) {
  constexpr std::size_t most = 64;
  // Long vectors are still in the first cache when visited.
  const std::size_t chunk = size <= 32 ? most : std::max<std::size_t>(32 * most / size, 1);
  std::array<double, most> squares;
  for (std::size_t first = 0; first < count; first += chunk) {
    const std::size_t length = std::min(chunk, count - first);
    squares_of_rows(length, size, v + first * size, squares.data());
    visit(first, length, squares.data());
  }
}

/// Instance k of out is factor_of(k, |v_k|) v_k. The length is inf where its square overflows, and
/// loses digits where that underflows.
template <class Factor>
void scale_by_length(std::size_t count, std::size_t size, const double* v, double* out,
                     const Factor& factor_of) {
  vectorised_for_size<2, 3, 4, 8>(size, [=](std::size_t known) {
    for_chunks(count, known, v, [=](std::size_t first, std::size_t length, double* factors) {
      const auto find_factors = [=](std::size_t from, std::size_t how_many) {
#pragma GCC unroll 1
        for (std::size_t k = 0; k < how_many; ++k) {
          factors[from + k] = factor_of(first + from + k, std::sqrt(factors[from + k]));
        }
      };
      const auto scale_row = [=](std::size_t k) {
        scale(v + (first + k) * known, known, factors[k], out + (first + k) * known);
      };
      // The divider works on the next eight while these are scaled.
      std::size_t k = 0;
      find_factors(0, std::min<std::size_t>(8, length));
      for (; k + 16 <= length; k += 8) {
        find_factors(k + 8, 8);
#pragma GCC unroll 8
        for (std::size_t row = 0; row < 8; ++row) {
          scale_row(k + row);
        }
      }
      find_factors(k + 8, length - std::min(length, k + 8));
      for (; k < length; ++k) {
        scale_row(k);
      }
    });
  });
}

/// out[k] = |v_k|, at any scale.
inline void lengths_of(std::size_t count, std::size_t size, const double* v, double* out) {
  if (size == 1) {
    vectorised([=] { std::transform(v, v + count, out, [](double x) { return std::abs(x); }); });
    return;
  }
  vectorised_for_size<2, 8>(size, [=](std::size_t known) {
    for_chunks(count, known, v, [=](std::size_t first, std::size_t length, const double* squares) {
      std::transform(squares, squares + length, out + first, [](double s) { return std::sqrt(s); });
    });
  });
  for (std::size_t k = 0; k < count; ++k) {
    if (!(out[k] > 1e-140 && out[k] < infinity)) {
      out[k] = norm({v + k * size, size});
    }
  }
}

}  // namespace netprox::plugin
