#include <fmt/format.h>

#include <algorithm>
#include <mutex>
#include <netprox/error.hpp>
#include <netprox/graph.hpp>
#include <numeric>

#include "framework/support/disjoint_sets.hpp"

namespace netprox {

/// Built at first use: every rank holds the whole graph, and only ports need these lists.
struct Graph::Incidence {
  std::once_flag once;
  std::vector<Index> lists;
};

Graph::Graph(std::size_t num_nodes, std::vector<Edge> edges, std::vector<std::string> ids)
    : edges_(std::move(edges)),
      ids_(std::move(ids)),
      first_incident_(num_nodes + 1, 0),
      incidence_(std::make_shared<Incidence>()) {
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
  std::exclusive_scan(first_incident_.begin(), first_incident_.end(), first_incident_.begin(),
                      Index{0});
}

std::span<const Index> Graph::incident(Index node) const {
  std::vector<Index>& lists = incidence_->lists;
  std::call_once(incidence_->once, [&] {
    lists.resize(2 * edges_.size());
    std::vector<Index> next = first_incident_;
    for (Index e = 0; e < edges_.size(); ++e) {
      lists[next[edges_[e].from]++] = e;
      lists[next[edges_[e].to]++] = e;
    }
  });
  return {lists.data() + first_incident_[node], degree(node)};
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
