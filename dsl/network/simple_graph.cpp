#include "dsl/network/simple_graph.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace netprox {

std::vector<std::size_t> make_simple(std::size_t num_nodes, std::vector<Edge>& edges) {
  // Each node lists the edges of which it is the lower end, first to last.
  constexpr Index none = std::numeric_limits<Index>::max();
  std::vector<Index> first(num_nodes, none);
  std::vector<Index> next(edges.size());
  for (auto e = static_cast<Index>(edges.size()); e-- > 0;) {
    next[e] = std::exchange(first[std::min(edges[e].from, edges[e].to)], e);
  }
  std::vector<bool> is_kept(edges.size());
  std::vector<Index> last_joined_to(num_nodes, none);
  for (Index low = 0; low < num_nodes; ++low) {
    for (Index e = first[low]; e != none; e = next[e]) {
      const Index high = std::max(edges[e].from, edges[e].to);
      is_kept[e] = high != low && std::exchange(last_joined_to[high], low) != low;
    }
  }
  std::vector<std::size_t> kept;
  for (std::size_t e = 0; e < edges.size(); ++e) {
    if (is_kept[e]) {
      edges[kept.size()] = edges[e];
      kept.push_back(e);
    }
  }
  edges.resize(kept.size());
  return kept;
}

}  // namespace netprox
