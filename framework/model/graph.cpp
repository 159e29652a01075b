#include <fmt/core.h>

#include <algorithm>
#include <netprox/error.hpp>
#include <netprox/graph.hpp>
#include <numeric>

#include "framework/model/disjoint_sets.hpp"

namespace netprox {

Graph::Graph(std::size_t num_nodes, std::vector<Edge> edges, std::vector<std::string> ids)
    : edges_(std::move(edges)), ids_(std::move(ids)), first_incident_(num_nodes + 1, 0) {
  if (!ids_.empty() && ids_.size() != num_nodes) {
    throw Error(fmt::format("a graph of {} nodes was given {} ids", num_nodes, ids_.size()));
  }
  for (const Edge& edge : edges_) {
    if (edge.from >= num_nodes || edge.to >= num_nodes || edge.from == edge.to) {
      throw Error(fmt::format("the edge ({}, {}) does not join two of the nodes 0 to {}", edge.from,
                              edge.to, static_cast<std::int64_t>(num_nodes) - 1));
    }
    ++first_incident_[edge.from];
    ++first_incident_[edge.to];
  }
  // Filling each node's list from its end leaves first_incident_ at the lists' starts.
  std::partial_sum(first_incident_.begin(), first_incident_.end(), first_incident_.begin());
  incident_.resize(2 * edges_.size());
  for (auto e = static_cast<Index>(edges_.size()); e-- > 0;) {
    incident_[--first_incident_[edges_[e].from]] = e;
    incident_[--first_incident_[edges_[e].to]] = e;
  }
}

std::string Graph::id(Index node) const {
  return ids_.empty() ? std::to_string(node + 1) : ids_[node];
}

std::size_t Graph::position(Index node, Index edge) const {
  const auto edges = incident(node);
  return static_cast<std::size_t>(std::lower_bound(edges.begin(), edges.end(), edge) -
                                  edges.begin());
}

std::size_t Graph::num_components() const {
  DisjointSets sets(num_nodes());
  std::size_t count = num_nodes();
  for (const Edge& edge : edges_) {
    count -= sets.join(edge.from, edge.to) ? 1 : 0;
  }
  return count;
}

std::string Graph::node_name(Index node) const { return "node " + id(node); }

std::string Graph::edge_name(Index edge) const {
  return fmt::format("edge {} ({}, {})", edge + 1, id(edges_[edge].from), id(edges_[edge].to));
}

}  // namespace netprox
