#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <netprox/error.hpp>
#include <tuple>

#include "framework/model/made_up.hpp"
#include "framework/model/source_bytes.hpp"
#include "framework/rewrite/differences.hpp"
#include "framework/rewrite/editing.hpp"
#include "framework/rewrite/rules.hpp"
#include "framework/support/ranks.hpp"

namespace netprox {
namespace {

constexpr std::uint8_t by_first_end = 1;
constexpr std::uint8_t by_second_end = 2;

/// A variable that some nodes use across their edges.
struct Reached {
  Source source;
  std::vector<std::uint8_t> users;  ///< for each edge, which of its ends do
};

/// What a port holds.
enum class Carried : std::uint8_t { of_edge, of_neighbour, difference };

/// With the variable's name and size.
using ReachedKey = std::tuple<Carried, std::string, std::size_t>;
using AllReached = std::map<ReachedKey, Reached>;

bool is_reached(const Variable& variable) {
  return variable.owner == Variable::Owner::edges || variable.owner == Variable::Owner::neighbours;
}

Variable port_for(const ReachedKey& key, Variable::Owner owner, const Source& source = {}) {
  constexpr std::array words{"the edge's", "the neighbour's", "the difference in"};
  const auto& [carried, name, size] = key;
  return {made_up(fmt::format("{} {}{}", words.at(static_cast<std::size_t>(carried)), name,
                              size > 1 ? fmt::format("[{}]", size) : "")),
          size,
          true,
          owner,
          {},
          0,
          source};
}

/// A node shape's use of such a variable.
struct Use {
  Shape* shape;
  Variable* variable;
  std::size_t first;  ///< of its entries
  ReachedKey key;
};

std::vector<Use> find_uses(Problem& problem, Target target) {
  std::vector<Use> uses;
  for (Shape& shape : problem.node_shapes) {
    std::size_t first = 0;
    for (Variable& variable : shape.variables) {
      if (is_reached(variable)) {
        Carried carried =
            variable.owner == Variable::Owner::edges ? Carried::of_edge : Carried::of_neighbour;
        if (carried == Carried::of_neighbour && target == Target::neighbours &&
            take_as_differences(shape, variable, first)) {
          carried = Carried::difference;
        }
        uses.push_back({&shape, &variable, first, {carried, variable.name, variable.size}});
      }
      first += shape.entries(variable);
    }
  }
  return uses;
}

/// Each with its earliest source, so that all ranks name the same.
AllReached list_reached(const std::vector<Use>& uses, const Graph& graph, Transport& transport) {
  AllReached all;
  const auto note = [&](const ReachedKey& key, const Source& source) {
    Source& known = all.try_emplace(key, Reached{source, {}}).first->second.source;
    known =
        std::tie(source.line, source.column) < std::tie(known.line, known.column) ? source : known;
  };
  for (const Use& use : uses) {
    note(use.key, use.variable->source);
  }
  ByteWriter out;
  for (const auto& [key, reached] : all) {
    out << std::get<0>(key) << std::get<1>(key) << std::get<2>(key) << reached.source;
  }
  for (const std::string& bytes : transport.all_gather(out.bytes())) {
    for (ByteReader in(bytes); !in.at_end();) {
      ReachedKey key;
      Source source;
      in >> std::get<0>(key) >> std::get<1>(key) >> std::get<2>(key) >> source;
      note(key, source);
    }
  }
  for (auto& [key, reached] : all) {
    reached.users.resize(graph.num_edges());
  }
  return all;
}

/// `first` is the variable's first entry.
void mark_users(const Shape& shape, const Variable& variable, std::size_t first, const Graph& graph,
                std::vector<std::uint8_t>& users) {
  for (const Term& term : shape.terms) {
    for (std::size_t k = 0; k < term.map.columns.size(); ++k) {
      const std::size_t column = term.map.columns[k];
      if (column < first || column >= first + shape.entries(variable)) {
        continue;
      }
      const std::size_t position = (column - first) / variable.size;
      for (std::size_t m = 0; m < shape.members.size(); ++m) {
        if (term.map.coefficients.of(m)[k] != 0) {
          const Index edge = graph.incident(shape.members[m])[position];
          users[edge] |=
              graph.edges()[edge].from == shape.members[m] ? by_first_end : by_second_end;
        }
      }
    }
  }
}

/// Both ranks of a cut edge must give it the same terms.
void share_users(const Problem& problem, std::vector<std::uint8_t>& users, Transport& transport) {
  std::vector<std::vector<Index>> cut(transport.size());
  for (Index e = 0; e < users.size(); ++e) {
    const int first = problem.rank_of_node[problem.graph->edges()[e].from];
    const int second = problem.rank_of_node[problem.graph->edges()[e].to];
    if (first != second && (first == transport.rank() || second == transport.rank())) {
      cut[first == transport.rank() ? second : first].push_back(e);
    }
  }
  std::vector<std::string> outgoing(cut.size());
  for (std::size_t rank = 0; rank < cut.size(); ++rank) {
    for (const Index e : cut[rank]) {
      outgoing[rank] += static_cast<char>(users[e]);
    }
  }
  const std::vector<std::string> incoming = transport.all_to_all(outgoing);
  for (std::size_t rank = 0; rank < cut.size(); ++rank) {
    for (std::size_t k = 0; k < cut[rank].size(); ++k) {
      users[cut[rank][k]] |= static_cast<std::uint8_t>(incoming[rank].at(k));
    }
  }
}

void tie_to_neighbours(Shape& shape, const ReachedKey& key, const Reached& reached) {
  using enum Variable::Owner;
  const Variable far{std::get<1>(key), std::get<2>(key), false, self, {}};
  for (const auto& [user, end, other] :
       {std::tuple{by_first_end, from, to}, {by_second_end, to, from}}) {
    if ((reached.users[shape.members.front()] & user) == 0) {
      continue;
    }
    const Variable port = port_for(key, end, reached.source);
    const char* const which = end == from ? "first" : "second";
    shape.terms.push_back(
        std::get<0>(key) == Carried::difference
            ? difference_term(shape, port, with_owner(far, other), with_owner(far, end),
                              fmt::format("the {} end gets the difference", which))
            : tie_term(shape, port, with_owner(far, other),
                       fmt::format("the {} end gets a copy", which)));
  }
}

/// One end's port takes the place of the edge's own variable, which saves a third copy.
void tie_to_edges(Shape& shape, const ReachedKey& key, const Reached& reached, const Graph& graph,
                  Report& report) {
  using enum Variable::Owner;
  const std::uint8_t users = reached.users[shape.members.front()];
  if (users == 0) {
    return;
  }
  const auto own = std::ranges::find_if(shape.variables, [&](const Variable& v) {
    return v.owner == self && v.name == std::get<1>(key) && v.size == std::get<2>(key);
  });
  if (own == shape.variables.end()) {
    throw Error(fmt::format("{} has no variable '{}' of size {}",
                            graph.edge_name(shape.members.front()), std::get<1>(key),
                            std::get<2>(key)));
  }
  const Variable port = port_for(key, (users & by_first_end) != 0 ? from : to, reached.source);
  Formula& formula = report.formulas.emplace_back(copy_formula(shape.members, port));
  formula.cols = own->cols;
  formula.labels = own->labels;
  *own = port;
  if (users == (by_first_end | by_second_end)) {
    shape.terms.push_back(
        tie_term(shape, port, with_owner(port, to), "the ends agree on their copies"));
  }
}

}  // namespace

void reach_over_edges(Problem& problem, Target target, Recovery& recovery, Transport& transport) {
  const std::vector<Use> uses = find_uses(problem, target);
  AllReached all = list_reached(uses, *problem.graph, transport);
  for (const Use& use : uses) {
    mark_users(*use.shape, *use.variable, use.first, *problem.graph, all[use.key].users);
    *use.variable = port_for(use.key, Variable::Owner::self);
  }
  for (auto& [key, reached] : all) {
    if (transport.size() > 1) {
      share_users(problem, reached.users, transport);
    }
    split_shapes(problem.edge_shapes, [&](Index edge) { return reached.users[edge]; });
    if (std::get<0>(key) != Carried::of_edge) {
      for (Shape& shape : problem.edge_shapes) {
        tie_to_neighbours(shape, key, reached);
      }
      continue;
    }
    Report report{
        std::get<1>(key), Report::Over::edges, {}, Report::Reduction::none, Report::Role::variable};
    on_every_rank(transport, [&] {
      for (Shape& shape : problem.edge_shapes) {
        tie_to_edges(shape, key, reached, *problem.graph, report);
      }
    });
    recovery.variables.push_back(std::move(report));
  }
}

}  // namespace netprox
