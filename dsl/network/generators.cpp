#include <fmt/format.h>

#include <cmath>
#include <netprox/error.hpp>

#include "dsl/network/network.hpp"
#include "dsl/network/random.hpp"
#include "dsl/network/simple_graph.hpp"

namespace netprox {
namespace {

void check_count(double count, const char* what, int least = 1) {
  if (count != std::trunc(count) || count < least) {
    throw Error(
        fmt::format("{} must be a whole number, at least {}; found {}", what, least, count));
  }
}

/// The network on 1 ... n whose edges `join(n, edges)` appends.
template <typename Join>
Network numbered(double num_nodes, double num_edges, const Join& join) {
  check_count(num_nodes, "the number of nodes");
  check_graph_size(num_nodes, num_edges);
  const auto n = static_cast<Index>(num_nodes);
  std::vector<Edge> edges;
  edges.reserve(static_cast<std::size_t>(num_edges));
  join(n, edges);
  Network network;
  network.graph = std::make_shared<const Graph>(n, std::move(edges));
  return network;
}

void join_in_line(Index n, std::vector<Edge>& edges) {
  for (Index k = 1; k < n; ++k) {
    edges.push_back({k - 1, k});
  }
}

}  // namespace

void check_graph_size(double num_nodes, double num_edges) {
  const auto check = [](double count, std::size_t limit, const char* what) {
    if (!(count <= static_cast<double>(limit))) {
      throw Error(fmt::format("a graph of {} {} is past the limit of {}", count, what, limit));
    }
  };
  check(num_nodes, max_nodes, "nodes");
  check(num_edges, max_edges, "edges");
}

Network path_network(double n) { return numbered(n, n - 1, join_in_line); }

Network ring_network(double n) {
  check_count(n, "the number of nodes in a ring", 2);
  return numbered(n, n, [](Index count, std::vector<Edge>& edges) {
    join_in_line(count, edges);
    edges.push_back({count - 1, 0});
  });
}

Network star_network(double n) {
  return numbered(n, n - 1, [](Index count, std::vector<Edge>& edges) {
    for (Index k = 1; k < count; ++k) {
      edges.push_back({0, k});
    }
  });
}

Network complete_network(double n) {
  return numbered(n, n * (n - 1) / 2, [](Index count, std::vector<Edge>& edges) {
    for (Index i = 0; i < count; ++i) {
      for (Index j = i + 1; j < count; ++j) {
        edges.push_back({i, j});
      }
    }
  });
}

Network grid_network(double rows, double cols) {
  check_count(rows, "the number of rows");
  check_count(cols, "the number of columns");
  Network network =
      numbered(rows * cols, 2 * rows * cols - rows - cols, [&](Index n, std::vector<Edge>& edges) {
        const auto width = static_cast<Index>(cols);
        for (Index k = 0; k < n; ++k) {
          if ((k + 1) % width != 0) {
            edges.push_back({k, k + 1});
          }
          if (k + width < n) {
            edges.push_back({k, k + width});
          }
        }
      });
  network.grid_cols = static_cast<std::size_t>(cols);
  return network;
}

Network random_walk_network(double n, double seed) {
  Random random = Random::seeded(seed);
  // Drawing all n takes about n log n draws.
  return numbered(n, std::ceil(n * std::log(n)), [&](Index count, std::vector<Edge>& edges) {
    std::vector<bool> is_drawn(count);
    auto last = static_cast<Index>(random.below(count));
    is_drawn[last] = true;
    for (Index missing = count - 1; missing > 0;) {
      const auto node = static_cast<Index>(random.below(count));
      edges.push_back({last, node});
      missing -= is_drawn[node] ? 0 : 1;
      is_drawn[node] = true;
      last = node;
    }
    make_simple(count, edges);
  });
}

}  // namespace netprox
