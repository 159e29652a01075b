#include "framework/compile/diagonals.hpp"

#include <algorithm>

#include "framework/support/fast_paths.hpp"

namespace netprox {

void set_diagonals_apart(const Graph& graph, const Shape& edges, ShapePartition& partition) {
  // A batch has its own overhead in every round.
  const std::size_t shortest = std::max<std::size_t>(512, edges.members.size() / 32);
  const auto is_a_node_number = [](const Variable& variable) {
    return variable.owner != Variable::Owner::self && variable.size == 1 && !variable.is_port;
  };
  if (!is_on(FastPath::diagonals) || edges.members.size() < shortest ||
      8 * edges.members.size() < graph.num_nodes() ||
      std::ranges::none_of(edges.variables, is_a_node_number)) {
    return;
  }
  const auto ends_of = [&](std::size_t member) { return graph.edges()[edges.members[member]]; };
  const auto number_of = [&](const Edge& edge) {
    return std::size_t{graph.num_nodes()} + edge.to - edge.from;
  };
  struct Diagonal {
    Index next = 0;
    Index in_runs = 0;
  };
  std::vector<Diagonal> diagonals(2 * std::size_t{graph.num_nodes()});
  for (std::size_t m = 0; m < edges.members.size(); ++m) {
    const Edge edge = ends_of(m);
    Diagonal& own = diagonals[number_of(edge)];
    own.in_runs += edge.from == own.next ? 1 : 0;
    own.next = edge.from + 1;
  }
  partition.ask(false, [&](std::size_t m) {
    const std::size_t number = number_of(ends_of(m));
    return diagonals[number].in_runs >= shortest ? number : 0;
  });
}

}  // namespace netprox
