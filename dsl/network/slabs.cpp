#include "dsl/network/slabs.hpp"

#include <algorithm>

namespace netprox {

std::optional<std::vector<int>> cut_into_slabs(const Graph& graph,
                                               const std::function<double(Index)>& weight,
                                               int parts) {
  double total = 0;
  for (Index node = 0; node < graph.num_nodes(); ++node) {
    total += weight(node);
  }
  const double share = total / parts;
  std::vector<int> part(graph.num_nodes());
  std::vector<double> loads(parts);
  double before = 0;
  for (Index node = 0; node < graph.num_nodes(); ++node) {
    const double own = weight(node);
    part[node] = std::min(parts - 1, static_cast<int>((before + own / 2) / share));
    loads[part[node]] += own;
    before += own;
  }
  const auto cut = static_cast<std::size_t>(std::ranges::count_if(
      graph.edges(), [&](const Edge& edge) { return part[edge.from] != part[edge.to]; }));
  if (100 * cut > graph.num_edges() || std::ranges::max(loads) > 1.01 * share) {
    return std::nullopt;
  }
  return part;
}

}  // namespace netprox
