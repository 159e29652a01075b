#pragma once

#include <netprox/graph.hpp>
#include <span>
#include <vector>

#include "framework/simd/lanes.hpp"

// Reading eight numbers from scattered places. Along a diagonal (see compile/diagonals.hpp) they
// are mostly a run, which one load takes.

namespace netprox {

inline constexpr Index not_a_run = ~Index{0};

/// For each whole eight of `places`, the first of them if they are a run.
std::vector<Index> run_starts_of(std::span<const Index> places);

/// values[places[0]], ..., values[places[7]].
template <typename Wide>
Wide gather_eight(const double* values, const Index* places, Index run_start) {
  if (run_start != not_a_run) [[likely]] {
    return load<Wide>(values + run_start);
  }
  return eight_of<Wide>([&](std::size_t lane) { return values[places[lane]]; });
}

}  // namespace netprox
