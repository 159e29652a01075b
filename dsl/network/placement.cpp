#include "dsl/network/placement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <netprox/error.hpp>
#include <numeric>

#include "dsl/data/text/text.hpp"
#include "dsl/network/partition.hpp"
#include "dsl/network/slabs.hpp"
#include "framework/support/first_fault.hpp"

namespace netprox {
namespace {

/// A column of the node table. Each value must pass `is_valid`, which `rule` puts in words.
template <typename IsValid>
std::vector<double> node_column(const Network& network, const std::string& name,
                                const std::string& rule, const IsValid& is_valid) {
  const Table& table = network.node_table;
  if (table.names().empty()) {
    throw Error(fmt::format(
        "placement needs the column {} of a node table, as in graph(nodes = read(\"FILE\"), ...)",
        excerpt(name)));
  }
  const std::size_t col = table.column(name);
  std::vector<double> values(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    values[row] = table.number(row, col);
    if (!is_valid(values[row])) {
      throw Error(fmt::format("{}: {}; found {}", table.where(row, col), rule, values[row]));
    }
  }
  return values;
}

/// A single process takes any rank, so that one command line serves with and without mpirun.
std::vector<int> listed_ranks(const Network& network, const std::string& column, int size) {
  const double end = size > 1 ? size : 1e9;
  const std::vector<double> ranks = node_column(
      network, column,
      size > 1 ? fmt::format("with {} ranks, a rank is one of 0 to {}", size, size - 1)
               : "a rank is a whole number, counting from 0",
      [end](double rank) { return rank >= 0 && rank < end && rank == std::trunc(rank); });
  return {ranks.begin(), ranks.end()};
}

/// Scaled to at most 1; or none, where all are 0.
std::vector<double> listed_weights(const Network& network, const std::string& column) {
  std::vector<double> weights =
      node_column(network, column, "a node's weight must be finite and at least 0",
                  [](double weight) { return weight >= 0 && std::isfinite(weight); });
  const double largest = std::ranges::max(weights);
  weights.resize(largest > 0 ? weights.size() : 0);
  for (double& weight : weights) {
    weight /= largest;
  }
  return weights;
}

std::vector<int> choose_ranks(const Network& network, const std::string& place_column,
                              const std::string& weight_column, int size) {
  const Graph& graph = *network.graph;
  const std::vector<double> weights =
      weight_column.empty() ? std::vector<double>() : listed_weights(network, weight_column);
  if (!place_column.empty()) {
    return listed_ranks(network, place_column, size);
  }
  if (size == 1) {
    return {};
  }
  if (graph.num_nodes() <= static_cast<std::size_t>(size)) {
    std::vector<int> ranks(graph.num_nodes());
    std::iota(ranks.begin(), ranks.end(), 0);
    return ranks;
  }
  const auto weight = [&](Index node) {
    return weights.empty() ? 1 + static_cast<double>(graph.degree(node)) : weights[node];
  };
  std::optional<std::vector<int>> slabs = cut_into_slabs(graph, weight, size);
  return slabs ? std::move(*slabs) : partition(graph, weight, size);
}

}  // namespace

std::vector<int> place_nodes(const Network& network, const std::string& place_column,
                             const std::string& weight_column, Transport& transport) {
  // Rank 0 alone decides, so that ranks with different copies of a table cannot disagree.
  std::vector<int> ranks;
  FirstFault fault;
  if (transport.rank() == 0) {
    fault.attempt(
        0, [&] { ranks = choose_ranks(network, place_column, weight_column, transport.size()); });
  }
  fault.agree(transport);
  if (transport.size() == 1) {
    return {};
  }
  const std::string bytes = transport.broadcast(
      {reinterpret_cast<const char*>(ranks.data()), ranks.size() * sizeof(int)});
  ranks.resize(bytes.size() / sizeof(int));
  std::memcpy(ranks.data(), bytes.data(), bytes.size());
  return ranks;
}

}  // namespace netprox
