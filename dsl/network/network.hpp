#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <netprox/graph.hpp>
#include <optional>

#include "dsl/network/edge_list.hpp"

namespace netprox {

inline constexpr std::size_t max_nodes = 100'000'000;
inline constexpr std::size_t max_edges = 200'000'000;

class IdNumbers;

/// A graph with its ids and the columns that came with it. Cheap to copy.
struct Network {
  std::shared_ptr<const Graph> graph;
  /// A row for each node or edge, with every column given (the ids too); or no columns at all.
  Table node_table;
  Table edge_table;
  std::size_t grid_cols = 0;             ///< of a grid; else 0
  std::shared_ptr<const IdNumbers> ids;  ///< null where they are 1 ... n
  std::vector<std::string> warnings;     ///< other likely readings of its tables

  Id id(Index node) const;
  /// id(node).number(), without making its spelling: NaN for a name.
  double id_number(Index node) const;
  std::optional<Index> find(const Id& id) const;
};

/// graph(edges, nodes, simple) of the language. `edges` may have no rows.
Network graph_network(const Table& edges, const std::optional<Table>& nodes, bool simple,
                      const EndHints& hints = {});

/// These take numbers as the user gave them, and refuse what is not whole or is past the limits.
Network path_network(double n);
Network ring_network(double n);
Network star_network(double n);
Network complete_network(double n);
Network grid_network(double rows, double cols);
Network random_walk_network(double n, double seed);

/// Throws an Error with the word "limit" for a graph that is too large.
void check_graph_size(double num_nodes, double num_edges);

}  // namespace netprox
