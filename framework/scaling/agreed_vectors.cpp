#include "framework/scaling/agreed_vectors.hpp"

#include <algorithm>
#include <map>

#include "framework/compile/change_of_basis.hpp"
#include "framework/support/bytes.hpp"
#include "framework/support/ranks.hpp"

namespace netprox {
namespace {

/// Where one name is used. Sets of places are compared by the sums of their hashes.
struct Usage {
  std::uint64_t nodes = 0;
  std::uint64_t tying_edges = 0;
  std::size_t size = 0;
  bool is_spoilt = false;  ///< by a use without a tie, or by two sizes

  void add(const Usage& more) {
    nodes += more.nodes;
    tying_edges += more.tying_edges;
    is_spoilt = is_spoilt || more.is_spoilt || (size != 0 && size != more.size);
    size = more.size;
  }
};

using Usages = std::map<std::string, Usage>;

void add_edges(const Problem& problem, const Shape& shape, int rank, Usages& usages) {
  std::vector<bool> is_tied(shape.variables.size());
  for (const Term& term : shape.terms) {
    for (const std::size_t v : tied_variables(shape, term)) {
      is_tied[v] = true;
    }
  }
  std::uint64_t hash = 0;
  if (std::ranges::count(is_tied, true) > 0) {
    for (const Index edge : shape.members) {
      const bool is_own = problem.rank_of_node.empty() ||
                          problem.rank_of_node[problem.graph->edges()[edge].from] == rank;
      hash += is_own ? mix(0, edge) : 0;
    }
  }
  for (std::size_t v = 0; v < shape.variables.size(); ++v) {
    if (const Variable& variable = shape.variables[v]; variable.owner != Variable::Owner::self) {
      usages[variable.name].add({0, hash, variable.size, !is_tied[v]});
    }
  }
}

void add_nodes(const Shape& shape, Usages& usages) {
  std::uint64_t hash = 0;
  for (const Index node : shape.members) {
    hash += mix(0, node);
  }
  for (const Variable& variable : shape.variables) {
    usages[variable.name].add({hash, 0, variable.size, variable.is_port || variable.size == 0});
  }
}

Usages of_all_ranks(const Usages& own, Transport& transport) {
  ByteWriter out;
  for (const auto& [name, usage] : own) {
    out << name << usage;
  }
  Usages all;
  for (const std::string& bytes : transport.all_gather(out.bytes())) {
    for (ByteReader in(bytes); !in.at_end();) {
      Usage& usage = all[in.read<std::string>()];
      usage.add(in.read<Usage>());
    }
  }
  return all;
}

}  // namespace

std::vector<AgreedVector> agreed_vectors(const Problem& problem, Transport& transport) {
  Usages own;
  on_every_rank(transport, [&] {
    for (const Shape& shape : problem.edge_shapes) {
      if (!shape.members.empty()) {
        add_edges(problem, shape, transport.rank(), own);
      }
    }
  });
  for (const Shape& shape : problem.node_shapes) {
    if (!shape.members.empty()) {
      add_nodes(shape, own);
    }
  }
  std::map<std::pair<std::uint64_t, std::uint64_t>, AgreedVector> by_places;
  for (const auto& [name, usage] : of_all_ranks(own, transport)) {
    // A network of one node agrees on everything.
    if (!usage.is_spoilt && (usage.tying_edges != 0 || problem.graph->num_nodes() == 1)) {
      AgreedVector& vector = by_places[{usage.nodes, usage.tying_edges}];
      vector.variables.push_back(name);
      vector.size += usage.size;
    }
  }
  std::vector<AgreedVector> vectors;
  vectors.reserve(by_places.size());
  for (auto& [places, vector] : by_places) {
    vectors.push_back(std::move(vector));
  }
  return vectors;
}

bool are_bases_of(const std::vector<Basis>& bases, std::vector<AgreedVector> vectors) {
  return std::ranges::all_of(bases, [&](const Basis& basis) {
    return std::erase_if(vectors, [&](const AgreedVector& vector) {
             return vector.variables == basis.variables &&
                    vector.size * vector.size == basis.matrix.size();
           }) == 1;
  });
}

}  // namespace netprox
