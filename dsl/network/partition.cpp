#include "dsl/network/partition.hpp"

#include <netprox/error.hpp>

#ifdef NETPROX_WITH_METIS
#include <metis.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "dsl/network/clusters.hpp"

namespace netprox {
namespace {

/// METIS takes far more time and memory for each node than a round does, so of a large graph it
/// gets clusters: about this many, and so many more for each part.
constexpr std::size_t least_clusters = 8000;
constexpr std::size_t clusters_per_part = 100;
/// What the nodes' weights are scaled to add up to, well inside METIS's integers.
constexpr double whole_weight = 1e8;

/// A graph as METIS takes it.
struct Weighted {
  std::vector<idx_t> start{0};
  std::vector<idx_t> neighbours;
  std::vector<idx_t> edge_weights;
  std::vector<idx_t> weights;
};

/// A node for each cluster, and an edge weighing as many as join two clusters.
Weighted contracted(const Graph& graph, const Clusters& clusters, double total) {
  const std::size_t count = clusters.weights.size();
  std::vector<Index> start(count + 1);
  const auto for_each_crossing = [&](const auto& visit) {
    for (const Edge& edge : graph.edges()) {
      const Index a = clusters.of_node[edge.from];
      const Index b = clusters.of_node[edge.to];
      if (a != b) {
        visit(a, b);
        visit(b, a);
      }
    }
  };
  for_each_crossing([&](Index a, Index) { ++start[a]; });
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<Index> far_ends(start.back());
  for_each_crossing([&](Index a, Index b) { far_ends[--start[a]] = b; });

  Weighted coarse;
  std::vector<idx_t> place(count, -1);
  for (std::size_t a = 0; a < count; ++a) {
    for (Index k = start[a]; k < start[a + 1]; ++k) {
      idx_t& at = place[far_ends[k]];
      if (at < coarse.start.back()) {
        at = static_cast<idx_t>(coarse.neighbours.size());
        coarse.neighbours.push_back(static_cast<idx_t>(far_ends[k]));
        coarse.edge_weights.push_back(0);
      }
      ++coarse.edge_weights[at];
    }
    coarse.start.push_back(static_cast<idx_t>(coarse.neighbours.size()));
    coarse.weights.push_back(1 + static_cast<idx_t>(clusters.weights[a] / total * whole_weight));
  }
  return coarse;
}

/// Splits by repeated bisection. METIS's own recursion prints to standard output when a side comes
/// out with too few nodes, which would spoil the results there.
class Splitter {
 public:
  explicit Splitter(Weighted graph)
      : graph_(std::move(graph)), local_(graph_.weights.size(), -1), part_(graph_.weights.size()) {}

  std::vector<int> split(int parts) && {
    std::vector<idx_t> all(part_.size());
    std::iota(all.begin(), all.end(), 0);
    split(all, 0, parts);
    return std::move(part_);
  }

 private:
  void split(const std::vector<idx_t>& nodes, int first, int parts) {
    if (parts == 1 || nodes.size() <= static_cast<std::size_t>(parts)) {
      for (std::size_t k = 0; k < nodes.size(); ++k) {
        part_[nodes[k]] = first + static_cast<int>(k % parts);
      }
      return;
    }
    const int lower = parts / 2;
    const std::vector<idx_t> side = bisect(induced(nodes), static_cast<real_t>(lower) / parts);
    std::array<std::vector<idx_t>, 2> halves;
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      halves.at(side[k]).push_back(nodes[k]);
    }
    if (halves[0].empty() || halves[1].empty()) {  // one node outweighs all the others
      halves = {nodes, {}};
      const auto heaviest =
          std::ranges::max_element(halves[0], {}, [&](idx_t node) { return graph_.weights[node]; });
      part_[*heaviest] = first;
      halves[0].erase(heaviest);
      split(halves[0], first + 1, parts - 1);
      return;
    }
    split(halves[0], first, lower);
    split(halves[1], first + lower, parts - lower);
  }

  Weighted induced(const std::vector<idx_t>& nodes) {
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      local_[nodes[k]] = static_cast<idx_t>(k);
    }
    Weighted part;
    for (const idx_t node : nodes) {
      for (idx_t k = graph_.start[node]; k < graph_.start[node + 1]; ++k) {
        if (const idx_t other = local_[graph_.neighbours[k]]; other >= 0) {
          part.neighbours.push_back(other);
          part.edge_weights.push_back(graph_.edge_weights[k]);
        }
      }
      part.start.push_back(static_cast<idx_t>(part.neighbours.size()));
      part.weights.push_back(graph_.weights[node]);
    }
    for (const idx_t node : nodes) {
      local_[node] = -1;
    }
    return part;
  }

  static std::vector<idx_t> bisect(Weighted graph, real_t share) {
    auto count = static_cast<idx_t>(graph.weights.size());
    idx_t constraints = 1;
    idx_t parts = 2;
    idx_t cut = 0;
    std::array<real_t, 2> shares{share, 1 - share};
    std::array<idx_t, METIS_NOPTIONS> options{};
    METIS_SetDefaultOptions(options.data());
    options[METIS_OPTION_SEED] = 1;
    options[METIS_OPTION_UFACTOR] = 10;  // a side may be 1% too heavy
    std::vector<idx_t> side(graph.weights.size());
    if (METIS_PartGraphRecursive(&count, &constraints, graph.start.data(), graph.neighbours.data(),
                                 graph.weights.data(), nullptr, graph.edge_weights.data(), &parts,
                                 shares.data(), nullptr, options.data(), &cut,
                                 side.data()) != METIS_OK) {
      throw Error("METIS could not cut the graph; give each node its rank with --place COLUMN");
    }
    return side;
  }

  Weighted graph_;
  std::vector<idx_t> local_;  ///< each node's number in the graph being induced, or -1
  std::vector<int> part_;
};

}  // namespace

std::vector<int> partition(const Graph& graph, const std::function<double(Index)>& weight,
                           int parts) {
  double total = 0;
  for (Index node = 0; node < graph.num_nodes(); ++node) {
    total += weight(node);
  }
  const std::size_t wanted = least_clusters + clusters_per_part * static_cast<std::size_t>(parts);
  const Clusters clusters = cluster_nodes(
      graph, weight, graph.num_nodes() > 4 * wanted ? total / static_cast<double>(wanted) : 0);
  const std::vector<int> of_cluster = Splitter(contracted(graph, clusters, total)).split(parts);
  std::vector<int> of_node(graph.num_nodes());
  std::ranges::transform(clusters.of_node, of_node.begin(), [&](Index c) { return of_cluster[c]; });
  return of_node;
}

}  // namespace netprox

#else

std::vector<int> netprox::partition(const Graph& /*graph*/,
                                    const std::function<double(Index)>& /*weight*/, int /*parts*/) {
  throw Error("this netprox was built without METIS; give each node its rank with --place COLUMN");
}

#endif
