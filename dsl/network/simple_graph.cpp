#include "dsl/network/simple_graph.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

namespace netprox {

std::vector<std::size_t> make_simple(std::size_t num_nodes, std::vector<Edge>& edges) {
  // A counting sort by the lower end, which keeps the edges of one node in order.
  struct Listed {
    Index edge;
    Index high;
  };
  std::vector<Index> start(num_nodes + 1);
  for (const Edge& edge : edges) {
    ++start[std::min(edge.from, edge.to)];
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<Listed> listed(edges.size());
  for (auto e = static_cast<Index>(edges.size()); e-- > 0;) {
    const auto [low, high] = std::minmax(edges[e].from, edges[e].to);
    listed[--start[low]] = {e, high};
  }
  std::vector<bool> is_kept(edges.size(), true);
  std::vector<Index> last_joined_to(num_nodes, std::numeric_limits<Index>::max());
  for (Index low = 0; low < num_nodes; ++low) {
    for (Index k = start[low]; k < start[low + 1]; ++k) {
      if (listed[k].high == low || std::exchange(last_joined_to[listed[k].high], low) == low) {
        is_kept[listed[k].edge] = false;
      }
    }
  }
  listed = std::vector<Listed>();
  std::vector<std::size_t> kept;
  kept.reserve(edges.size());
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
