// Scaling each vector of a batch by a function of its length. The loops along a vector take four
// entries at a time: left to itself, the compiler spends its time on shuffles between instances.
#pragma once

#include <cstring>

#include "plugins/numerics/basics.hpp"
#include "plugins/numerics/quad.hpp"

namespace netprox::plugin {

/// Four sums whose total is the sum of the squares, for a size of at least 4.
inline void partial_squares(const double* x, std::size_t size, Quad& sums) {
  if (size >= 64) {
    sums = Quad{sum_of_squares({x, size}), 0, 0, 0};
    return;
  }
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

inline void scale(const double* __restrict x, std::size_t size, double factor,
                  double* __restrict out) {
  const std::size_t whole = size - size % 4;
  for (std::size_t j = 0; j < whole; j += 4) {
    Quad entries;
    std::memcpy(&entries, x + j, sizeof entries);
    entries *= factor;
    std::memcpy(out + j, &entries, sizeof entries);
  }
  for (std::size_t j = whole; j < size; ++j) {
    out[j] = factor * x[j];
  }
}

/// Works on a chunk of instances at a time, so that their square roots share instructions.
template <class Factor>
void scale_in_chunks(std::size_t count, std::size_t size, const double* __restrict v,
                     double* __restrict out, const Factor& factor_of) {
  constexpr std::size_t chunk = 64;
  struct alignas(sizeof(Quad)) Partial {
    Quad sums;
  };
  std::array<Partial, chunk> partial;
  std::array<double, chunk> factor;
  for (std::size_t first = 0; first < count; first += chunk) {
    const std::size_t length = std::min(chunk, count - first);
    const double* const rows = v + first * size;
    for (std::size_t k = 0; size >= 4 && k < length; ++k) {
      partial_squares(rows + k * size, size, partial[k].sums);
    }
    for (std::size_t k = 0; k < length; ++k) {
      const double squares =
          size >= 4 ? total(partial[k].sums) : sum_of_squares({rows + k * size, size});
      factor[k] = factor_of(first + k, std::sqrt(squares));
    }
    for (std::size_t k = 0; k < length; ++k) {
      scale(rows + k * size, size, factor[k], out + (first + k) * size);
    }
  }
}

/// Instance k of out is factor_of(k, |v_k|) v_k. The length is inf where its square overflows, and
/// loses digits where that underflows.
template <class Factor>
void scale_by_length(std::size_t count, std::size_t size, const double* v, double* out,
                     const Factor& factor_of) {
  vectorised_for_size<2, 3, 4, 5, 6, 7, 8>(
      size, [=](std::size_t known) { scale_in_chunks(count, known, v, out, factor_of); });
}

}  // namespace netprox::plugin
