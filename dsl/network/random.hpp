#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace netprox {

/// SplitMix64. It and the draws below use only arithmetic that IEEE 754 fixes to the bit, so a seed
/// gives the same numbers on every machine. They must never change: problem files depend on them.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}
  /// From a seed as the user gave it. Throws Error unless it is whole.
  static Random seeded(double seed);

  std::uint64_t bits();
  /// Uniform on 0 ... bound - 1.
  std::uint64_t below(std::uint64_t bound);
  /// Standard normal.
  double normal();

 private:
  std::uint64_t state_;
};

/// The entries of randn(count, seed = seed); a matrix takes them row by row.
std::vector<double> randn(std::size_t count, double seed);

}  // namespace netprox
