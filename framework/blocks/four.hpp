#pragma once

#include <cstddef>
#include <type_traits>

// Vectors are passed only between functions that are inlined into one another, or that are
// compiled for one instruction set, so the calling convention for them does not matter.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace netprox {

/// Four numbers that are worked on at once, each with the same rounding as alone.
using Four = double __attribute__((vector_size(32)));

/// Unlike memcpy, a store through this type is known to change only doubles, so a loop can keep its
/// pointers and sizes in registers.
using UnalignedFour [[gnu::vector_size(32), gnu::aligned(8)]] = double;

template <typename Number>
Number load(const double* from) {
  if constexpr (std::is_same_v<Number, double>) {
    return *from;
  } else {
    return *reinterpret_cast<const UnalignedFour*>(from);
  }
}

inline void store(double* to, double value) { *to = value; }
inline void store(double* to, const Four& value) { *reinterpret_cast<UnalignedFour*>(to) = value; }

/// Calls visit(Four{}, i) for four places at a time, then visit(0.0, i) for each that is left.
template <typename Visit>
void for_fours(std::size_t first, std::size_t end, const Visit& visit) {
  for (; first + 4 <= end; first += 4) {
    visit(Four{}, first);
  }
  for (; first < end; ++first) {
    visit(0.0, first);
  }
}

inline double sum_of(const Four& four) { return (four[0] + four[1]) + (four[2] + four[3]); }

}  // namespace netprox
