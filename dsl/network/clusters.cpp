#include "dsl/network/clusters.hpp"

#include <limits>

namespace netprox {

Clusters cluster_nodes(const Graph& graph, const std::function<double(Index)>& weight,
                       double target) {
  constexpr Index none = std::numeric_limits<Index>::max();
  // A graph of its own, so that the lists of incident edges do not outlive the placement.
  const Graph walked(graph.num_nodes(), graph.edges());
  Clusters clusters{std::vector<Index>(graph.num_nodes(), none), {}};
  // For each cluster, the one that now takes the scraps beside it; and that for lone scraps.
  std::vector<Index> takes_scraps;
  Index takes_lone_scraps = none;
  std::vector<Index> ball;
  for (Index seed = 0; seed < graph.num_nodes(); ++seed) {
    if (clusters.of_node[seed] != none) {
      continue;
    }
    // A breadth-first ball among the nodes still free.
    const auto fresh = static_cast<Index>(clusters.weights.size());
    Index neighbour = none;
    double total = weight(seed);
    clusters.of_node[seed] = fresh;
    ball.assign(1, seed);
    for (std::size_t k = 0; k < ball.size() && total < target; ++k) {
      for (const Index e : walked.incident(ball[k])) {
        const Index other = graph.edges()[e].from ^ graph.edges()[e].to ^ ball[k];
        if (clusters.of_node[other] == none && total < target) {
          clusters.of_node[other] = fresh;
          total += weight(other);
          ball.push_back(other);
        } else if (clusters.of_node[other] < fresh) {
          neighbour = clusters.of_node[other];
        }
      }
    }
    // Scraps, such as the leaves of a hub, would otherwise be as many as the nodes.
    if (total < target / 2) {
      Index& taker = neighbour == none ? takes_lone_scraps : takes_scraps[neighbour];
      if (taker != none && clusters.weights[taker] < 2 * target) {
        clusters.weights[taker] += total;
        for (const Index node : ball) {
          clusters.of_node[node] = taker;
        }
        continue;
      }
      taker = fresh;
    }
    clusters.weights.push_back(total);
    takes_scraps.push_back(fresh);
  }
  return clusters;
}

}  // namespace netprox
