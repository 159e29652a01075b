#include "framework/io/deal_state.hpp"

#include <span>
#include <string>
#include <utility>

#include "framework/support/bytes.hpp"

namespace netprox {
namespace {

/// A place that the graph lacks goes to rank 0, where the solver refuses it.
std::pair<int, int> holders_of(std::uint64_t place, const Graph& graph,
                               const std::vector<int>& rank_of_node) {
  const std::uint64_t index = place / 2;
  const bool is_edge = place % 2 == 1;
  if (index >= (is_edge ? graph.num_edges() : graph.num_nodes())) {
    return {0, 0};
  }
  if (!is_edge) {
    return {rank_of_node[index], rank_of_node[index]};
  }
  const Edge ends = graph.edges()[index];
  return {rank_of_node[ends.from], rank_of_node[ends.to]};
}

std::vector<State> split_by_holder(const State& state, const Graph& graph,
                                   const std::vector<int>& rank_of_node, int ranks) {
  std::vector<State> shares(ranks);
  std::span<const double> rest = state.numbers;
  for (std::size_t k = 0; k < state.places.size(); ++k) {
    const std::span<const double> numbers = rest.first(state.sizes[k]);
    rest = rest.subspan(numbers.size());
    const auto hand_to = [&](State& share) {
      share.places.push_back(state.places[k]);
      share.forms.push_back(state.forms[k]);
      share.sizes.push_back(state.sizes[k]);
      share.numbers.insert(share.numbers.end(), numbers.begin(), numbers.end());
    };
    const auto [first, second] = holders_of(state.places[k], graph, rank_of_node);
    hand_to(shares[first]);
    if (second != first) {
      hand_to(shares[second]);
    }
  }
  return shares;
}

}  // namespace

State deal_state(State read, const Graph& graph, const std::vector<int>& rank_of_node,
                 Transport& transport) {
  if (transport.size() == 1) {
    return read;
  }
  std::vector<Basis> bases = read.bases;
  std::vector<State> shares =
      split_by_holder(std::exchange(read, {}), graph, rank_of_node, transport.size());
  State own = std::exchange(shares[transport.rank()], {});
  own.bases = std::move(bases);
  std::vector<std::string> outgoing;
  for (State& share : shares) {
    outgoing.push_back(
        (ByteWriter() << share.places << share.forms << share.sizes << share.numbers).bytes());
    share = {};
  }
  for (const std::string& bytes : transport.all_to_all(outgoing)) {
    State share;
    ByteReader(bytes) >> share.places >> share.forms >> share.sizes >> share.numbers;
    own.append(share);
  }
  return own;
}

}  // namespace netprox
