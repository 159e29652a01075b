#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace netprox {

/// The number of a node or an edge, counting from 0.
using Index = std::uint32_t;

struct Edge {
  Index from = 0;
  Index to = 0;
};

/// An undirected multigraph whose edges have a first and a second end.
class Graph {
 public:
  Graph() = default;
  /// Without `ids`, node k is called k + 1. Throws Error for a self-loop or an end out of range.
  Graph(std::size_t num_nodes, std::vector<Edge> edges, std::vector<std::string> ids = {});

  std::size_t num_nodes() const { return first_incident_.size() - 1; }
  std::size_t num_edges() const { return edges_.size(); }
  const std::vector<Edge>& edges() const { return edges_; }
  std::string id(Index node) const;

  /// The edges at a node, in ascending order, which is the order of its ports.
  std::span<const Index> incident(Index node) const;
  std::size_t degree(Index node) const { return first_incident_[node + 1] - first_incident_[node]; }
  /// Where `edge` stands in incident(node).
  std::size_t position(Index node, Index edge) const;
  std::size_t num_components() const;

  /// "node 7" and "edge 3 (7, 9)", for messages.
  std::string node_name(Index node) const;
  std::string edge_name(Index edge) const;

 private:
  std::vector<Edge> edges_;
  std::vector<std::string> ids_;
  std::vector<Index> first_incident_{0};
  struct Incidence;
  std::shared_ptr<Incidence> incidence_;
};

}  // namespace netprox
