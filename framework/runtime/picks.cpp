#include "framework/runtime/picks.hpp"

#include <algorithm>

namespace netprox {
namespace {

Windows windows_of_eight(std::span<const Index, 8> places) {
  const auto [least, greatest] = std::ranges::minmax(places);
  Windows windows{{least, greatest < least + 8 ? least : greatest - 7}};
  for (std::size_t lane = 0; lane < 8; ++lane) {
    const bool is_low = places[lane] < least + 8;
    if (!is_low && places[lane] < windows.starts[1]) {
      return {};
    }
    windows.lanes |= (is_low ? places[lane] - least : 8 + places[lane] - windows.starts[1])
                     << (4 * lane);
  }
  return windows;
}

}  // namespace

std::vector<Windows> windows_of(std::span<const Index> places) {
  std::vector<Windows> all(places.size() / 8);
  for (std::size_t k = 0; k < all.size(); ++k) {
    all[k] = windows_of_eight(places.subspan(8 * k).first<8>());
  }
  return all;
}

}  // namespace netprox
