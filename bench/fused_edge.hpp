#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <type_traits>

#include "framework/simd/lanes.hpp"

// The arithmetic that the hand-fused loops share.
namespace netprox::bench {

/// A `Row` is the numbers of one node or end, as a value that stays in registers: double or this.
#if defined(__AVX512F__)
using EightInRegisters = Eight;
#else
using EightInRegisters = TwoFours;
#endif

template <class Row>
inline constexpr std::size_t columns_of = std::is_same_v<Row, double> ? 1 : 8;

inline double cut_to_norm(double d, double norm) { return std::min(std::max(d, -norm), norm); }

inline EightInRegisters cut_to_norm(const EightInRegisters& d, double norm) {
  const EightInRegisters squares = d * d;
  const Four four = low_half(squares) + high_half(squares);
  const auto two =
      __builtin_shufflevector(four, four, 0, 1) + __builtin_shufflevector(four, four, 2, 3);
  return d * (norm / std::max(norm, std::sqrt(two[0] + two[1])));
}

/// Where one end of an edge has its node's x, its own 2 z~ - z, and its z at the last restart.
struct End {
  const double* x;
  double* reflected;
  double* anchor;
};

template <class Row, bool Restart>
[[gnu::always_inline]] inline Row next_z(const End& end, double b) {
  const Row z =
      (1 - b) * (2 * load<Row>(end.x) - load<Row>(end.reflected)) + b * load<Row>(end.anchor);
  if constexpr (Restart) {
    store(end.anchor, z);
  }
  return z;
}

/// Reflecting in the edge's prox moves each end toward the other by z_i - z_j, cut to `threshold`.
template <class Row, bool Restart>
[[gnu::always_inline]] inline void reflect_edge(const End& i, const End& j, double b,
                                                double threshold) {
  const Row z_i = next_z<Row, Restart>(i, b);
  const Row z_j = next_z<Row, Restart>(j, b);
  const Row move = cut_to_norm(z_i - z_j, threshold);
  store(i.reflected, z_i - move);
  store(j.reflected, z_j + move);
}

}  // namespace netprox::bench
