#pragma once

#include <cstring>

// Vectors are passed only between functions that are inlined into one another, or that are
// compiled for one instruction set, so the calling convention for them does not matter.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace netprox {

/// Four numbers that are worked on at once, each with the same rounding as alone.
using Four = double __attribute__((vector_size(32)));

template <typename Number>
Number load(const double* from) {
  Number value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <typename Number>
void store(double* to, const Number& value) {
  std::memcpy(to, &value, sizeof value);
}

inline double sum_of(const Four& four) { return (four[0] + four[1]) + (four[2] + four[3]); }

}  // namespace netprox
