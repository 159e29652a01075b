#pragma once

#include <array>
#include <cstdint>
#include <netprox/graph.hpp>
#include <span>
#include <vector>

#include "framework/blocks/lanes.hpp"

// Reading eight numbers from scattered places. Where a graph numbers its neighbours alike, as
// paths, grids and meshes do, the eight mostly lie within two stretches of eight. AVX-512 then
// takes them with two loads and one permutation, several times faster than one by one or by its own
// gather.

namespace netprox {

/// An array that is picked from needs this many numbers to spare after its last.
inline constexpr std::size_t window_margin = 8;

struct Windows {
  static constexpr Index none = ~Index{0};

  std::array<Index, 2> starts{none, none};  ///< of the two stretches, if there are such
  std::uint32_t lanes = 0;                  ///< 4 bits for each lane: its place among the sixteen
};

/// The windows of each whole eight of `places`.
std::vector<Windows> windows_of(std::span<const Index> places);

/// values[places[0]], ..., values[places[7]].
template <typename Wide>
Wide pick_eight(const double* values, const Index* places, const Windows& windows) {
#if !defined(__clang__)
  if constexpr (std::is_same_v<Wide, Eight>) {
    if (windows.starts[0] != Windows::none) [[likely]] {
      using Lanes = std::uint64_t __attribute__((vector_size(64)));
      return __builtin_shuffle(load<Eight>(values + windows.starts[0]),
                               load<Eight>(values + windows.starts[1]),
                               (windows.lanes + Lanes{}) >> Lanes{0, 4, 8, 12, 16, 20, 24, 28});
    }
  }
#endif
  return eight_of<Wide>([&](std::size_t lane) { return values[places[lane]]; });
}

}  // namespace netprox
