#include <fmt/format.h>

#include "dsl/elaborate/builtins/calls.hpp"
#include "dsl/elaborate/builtins/listed_graph.hpp"
#include "dsl/elaborate/scope/compare.hpp"

namespace netprox::elaborate {
namespace {

double node_count(const Call& call) { return as_number(call[0], "the number of nodes"); }

template <Network (*make)(double)>
Value generated(const Call& call) {
  return make(node_count(call));
}

Value grid(const Call& call) {
  const double rows = as_number(call[0], "the number of rows");
  return grid_network(rows, as_number(call[1], "the number of columns"));
}

Value random_walk(const Call& call) {
  const double nodes = node_count(call);
  const Value* seed = call.find("seed", 1);
  return random_walk_network(nodes, seed == nullptr ? 1 : as_number(*seed, "'seed'"));
}

Value index(const Call& call) {
  if (!is<Place>(call[0])) {
    fail_expecting("a node or an edge for index", call[0]);
  }
  const Place place = std::get<Place>(call[0]);
  const Group& group = call.group;
  return Array(Numbers::each(group.size(), [&](std::size_t m) {
    return 1.0 + group.at(call.environment.graph(), place, m);
  }));
}

Value degree(const Call& call) {
  if (!is<Place>(call[0]) || std::get<Place>(call[0]).is_edge()) {
    fail("expected a node for degree, found " + describe(call[0]));
  }
  const Graph& graph = call.environment.graph();
  return Array(Numbers::each(call.group.size(), [&](std::size_t m) {
    return static_cast<double>(graph.degree(call.group.at(graph, std::get<Place>(call[0]), m)));
  }));
}

/// The place among a node's edges of its one edge to `id`.
std::size_t port_toward(const Network& network, Index node, const Id& id, std::size_t member) {
  const Graph& graph = *network.graph;
  std::vector<Index> edges;
  if (const auto other = network.find(id); other && *other != node) {
    // Searching from the end with fewer edges keeps a hub's ports linear in number.
    const bool from_here = graph.degree(node) <= graph.degree(*other);
    const Index target = from_here ? *other : node;
    for (const Index e : graph.incident(from_here ? node : *other)) {
      if (graph.edges()[e].from == target || graph.edges()[e].to == target) {
        edges.push_back(e);
      }
    }
  }
  if (edges.size() != 1) {
    fail(fmt::format("toward needs one edge from {} to {}, but there {}", graph.node_name(node),
                     syntax::shortened(id.spelling()),
                     edges.empty() ? "is none" : fmt::format("are {}", edges.size())),
         {}, member);
  }
  return graph.position(node, edges.front());
}

Value toward(const Call& call) {
  if (!is<Ports>(call[0])) {
    fail("expected a port for toward, found " + describe(call[0]),
         "toward(a, ID) belongs in a node block; in an edge block, write i.a");
  }
  if (const auto* place = std::get_if<Place>(&call[1]);
      place != nullptr && place->kind == Place::own_edge) {
    return std::get<Ports>(call[0]).at(place->position);
  }
  const Network& network = call.environment.network;
  const Ids neighbour(call[1], network, call.group);
  if (!neighbour.extent().is_scalar()) {
    fail_expecting("one id for toward", call[1]);
  }
  const Numbers port = Numbers::each(call.group.size(), [&](std::size_t m) {
    return static_cast<double>(
        port_toward(network, call.group.shape.members[m], neighbour.id(m, 0), m));
  });
  return std::get<Ports>(call[0]).at(static_cast<std::size_t>(*port.uniform().of(0)));
}

}  // namespace

std::vector<Builtin> network_builtins() {
  return {
      {"graph",
       "graph(edges = E, nodes = N)",
       0,
       2,
       {"edges", "nodes", "simple", "from", "to", "adjacency"},
       listed_graph},
      {"path", "path(n)", 1, 1, {}, generated<path_network>},
      {"ring", "ring(n)", 1, 1, {}, generated<ring_network>},
      {"star", "star(n)", 1, 1, {}, generated<star_network>},
      {"complete", "complete(n)", 1, 1, {}, generated<complete_network>},
      {"grid", "grid(r, c)", 2, 2, {}, grid},
      {"random_walk", "random_walk(n, seed = 1)", 1, 2, {"seed"}, random_walk},
      {"index", "index(i) or index(e)", 1, 1, {}, index, Builtin::holds},
      {"degree", "degree(i)", 1, 1, {}, degree, Builtin::holds},
      {"toward", "toward(a, ID)", 2, 2, {}, toward, Builtin::holds},
  };
}

}  // namespace netprox::elaborate
