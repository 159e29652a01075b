#include "framework/simd/gather.hpp"

#include <algorithm>

namespace netprox {

std::vector<Index> run_starts_of(std::span<const Index> places) {
  const auto is_a_break = [](Index place, Index next) { return next != place + 1; };
  std::vector<Index> starts(places.size() / 8);
  for (std::size_t k = 0; k < starts.size(); ++k) {
    const auto eight = places.subspan(8 * k, 8);
    starts[k] = std::ranges::adjacent_find(eight, is_a_break) == eight.end() ? eight[0] : not_a_run;
  }
  return starts;
}

}  // namespace netprox
