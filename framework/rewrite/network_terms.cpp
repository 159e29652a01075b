// For a convex f and m nodes, Jensen's inequality makes f(sum of r_i) the least value of
//
//   sum over i of f(m (r_i + alpha_i)) / m,    over all alpha_i that add up to 0
//
// (Proposition 1 of Côté, Psaromiligkos and Gross). On a connected graph those alpha_i are the sums
// of ports that cancel on each edge. An edge's own summand is what its two ports add up to instead.

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <netprox/error.hpp>

#include "framework/model/affine.hpp"
#include "framework/model/made_up.hpp"
#include "framework/rewrite/editing.hpp"
#include "framework/rewrite/rules.hpp"

namespace netprox {
namespace {

using Owner = Variable::Owner;
using Matrix = std::vector<MatrixEntry>;

/// Sums that one port carries: combinations of the totals' entries.
struct Channel {
  Variable port;
  Matrix of_totals;  ///< its columns are those of the network's shape
};

/// The network's terms as maps of its own entries, and after those of the channels' entries.
struct Routing {
  std::vector<Channel> channels;
  std::vector<Matrix> terms;
};

class Spreader {
 public:
  explicit Spreader(const Problem& problem)
      : network_(problem.network), nodes_(static_cast<double>(problem.graph->num_nodes())) {
    for (std::size_t v = 0; v < network_.variables.size(); ++v) {
      firsts_.push_back(variable_at_.size());
      variable_at_.insert(variable_at_.end(), network_.variables[v].size, v);
    }
    Routing by_total = route_by_total();
    Routing by_term = route_by_term();
    routing_ = std::move(entries_of(by_term) < entries_of(by_total) ? by_term : by_total);
  }

  bool has_channels() const { return !routing_.channels.empty(); }

  std::vector<NetworkLink> links() const {
    std::vector<NetworkLink> all;
    all.reserve(routing_.channels.size() + network_.terms.size());
    for (const Channel& channel : routing_.channels) {
      all.push_back({channel.port.name, channel.port.size, NetworkLink::Kind::shares});
    }
    for (std::size_t t = 0; t < network_.terms.size(); ++t) {
      if (std::string name = name_of_shares(t); !name.empty()) {
        all.push_back({std::move(name), network_.terms[t].map.rows(), NetworkLink::Kind::term});
      }
    }
    return all;
  }

  /// Removes the shape's summands, and returns them by the number of their total.
  std::multimap<std::size_t, Affine> take_summands(Shape& shape) const {
    std::multimap<std::size_t, Affine> summands;
    for (Term& term : shape.terms) {
      if (term.kind == Term::Kind::summand) {
        const auto total = std::ranges::find_if(network_.variables, [&](const Variable& v) {
          return v.owner == Owner::total && v.name == term.total && v.size == term.map.rows();
        });
        if (total == network_.variables.end()) {
          throw Error(
              fmt::format("the network has no total '{}' of size {}", term.total, term.map.rows()));
        }
        summands.emplace(total - network_.variables.begin(), std::move(term.map));
      }
    }
    std::erase_if(shape.terms, [](const Term& term) { return term.kind == Term::Kind::summand; });
    return summands;
  }

  void add_to_nodes(Shape& shape, const std::multimap<std::size_t, Affine>& summands) const {
    std::vector<Affine> pieces;
    pieces.reserve(network_.variables.size() + routing_.channels.size() + 1);
    for (const Variable& variable : network_.variables) {
      pieces.push_back(
          variable.owner == Owner::self
              ? entry_run(entry_of(shape, with_owner(variable, Owner::network)), variable.size)
              : zero_rows(variable.size));
    }
    for (const Channel& channel : routing_.channels) {
      const Affine ports = entry_run(entry_of(shape, channel.port), shape.entries(channel.port));
      pieces.push_back(share(channel, summands, ports, 1, shape.members.size()));
    }
    pieces.push_back(zero_rows(1));
    pieces.back().offset = Constants::shared({1});
    const Affine inputs = stack(pieces, shape.members.size());
    for (std::size_t t = 0; t < network_.terms.size(); ++t) {
      shape.terms.push_back(share_of_term(t, inputs, shape.members.size()));
    }
  }

  void add_to_edges(Shape& shape, const std::multimap<std::size_t, Affine>& summands) const {
    for (const Channel& channel : routing_.channels) {
      std::vector<Affine> ports;
      for (const Owner end : {Owner::from, Owner::to}) {
        ports.push_back(
            entry_run(entry_of(shape, with_owner(channel.port, end)), channel.port.size));
      }
      shape.terms.push_back(
          link_term(share(channel, summands, stack(ports, 1), -1, shape.members.size()),
                    channel.port.source, "the ends trade shares of the sum"));
    }
  }

 private:
  static Affine zero_rows(std::size_t rows) {
    return {std::vector<Index>(rows + 1), {}, {}, Constants::shared(std::vector<double>(rows))};
  }

  static std::size_t entries_of(const Routing& routing) {
    std::size_t entries = 0;
    for (const Channel& channel : routing.channels) {
      entries += channel.port.size;
    }
    return entries;
  }

  static Channel& open_channel(Routing& routing, const Source& source) {
    std::string name = made_up("shares of " + source.text);
    while (std::ranges::any_of(routing.channels,
                               [&](const Channel& c) { return c.port.name == name; })) {
      name = made_up(fmt::format("shares of {} ({})", source.text, routing.channels.size() + 1));
    }
    routing.channels.push_back({{name, 0, true, Owner::self, {}, 0, source}, {}});
    return routing.channels.back();
  }

  bool is_total(std::size_t column) const {
    return network_.variables[variable_at_[column]].owner == Owner::total;
  }

  /// Empty unless all nodes' shares of the term are one function, and need no multiplier each.
  std::string name_of_shares(std::size_t t) const {
    const Term& term = network_.terms[t];
    const bool is_one =
        term.kind == Term::Kind::function && term.multiplier.empty() &&
        std::ranges::none_of(term.map.columns, [&](Index c) { return is_total(c); });
    return is_one ? made_up(fmt::format("term {}", t)) : "";
  }

  static Matrix matrix_of(const Affine& map) {
    Matrix matrix;
    for (std::size_t r = 0; r < map.rows(); ++r) {
      for (Index k = map.row_start[r]; k < map.row_start[r + 1]; ++k) {
        matrix.push_back({r, map.columns[k], map.coefficients.of(0)[k]});
      }
    }
    return matrix;
  }

  /// A channel for each total, which suits several terms on the same one.
  Routing route_by_total() const {
    Routing routing;
    std::map<std::size_t, std::size_t> routed;
    for (const Term& term : network_.terms) {
      for (const MatrixEntry& entry : routing.terms.emplace_back(matrix_of(term.map))) {
        if (is_total(entry.column)) {
          routed[entry.column] = 0;
        }
      }
    }
    std::size_t next = variable_at_.size();
    std::optional<std::size_t> open;
    for (auto& [column, place] : routed) {
      if (open != variable_at_[column]) {
        open = variable_at_[column];
        open_channel(routing, network_.variables[*open].source);
      }
      Channel& channel = routing.channels.back();
      channel.of_totals.push_back({channel.port.size++, column, 1});
      place = next++;
    }
    for (Matrix& matrix : routing.terms) {
      for (MatrixEntry& entry : matrix) {
        if (is_total(entry.column)) {
          entry = {entry.row, routed[entry.column], nodes_ * entry.value};
        }
      }
    }
    return routing;
  }

  /// A channel for each term, which suits rows that join several entries of totals.
  Routing route_by_term() const {
    Routing routing;
    std::size_t next = variable_at_.size();
    for (const Term& term : network_.terms) {
      Matrix& matrix = routing.terms.emplace_back();
      std::optional<std::size_t> last_row;
      for (const MatrixEntry& entry : matrix_of(term.map)) {
        if (!is_total(entry.column)) {
          matrix.push_back(entry);
          continue;
        }
        Channel& channel = last_row ? routing.channels.back() : open_channel(routing, term.source);
        if (last_row != entry.row) {
          last_row = entry.row;
          ++channel.port.size;
          matrix.push_back({entry.row, next++, nodes_});
        }
        channel.of_totals.push_back({channel.port.size - 1, entry.column, entry.value});
      }
    }
    return routing;
  }

  /// What a place puts into the channel, plus `sign` times the sum of its ports.
  Affine share(const Channel& channel, const std::multimap<std::size_t, Affine>& summands,
               const Affine& ports, double sign, std::size_t count) const {
    const std::size_t size = channel.port.size;
    std::vector<Affine> pieces{zero_rows(1), ports};
    Matrix matrix{{size - 1, 0, 0}};
    for (std::size_t k = 0; k < ports.rows(); ++k) {
      matrix.push_back({k % size, 1 + k, sign});
    }
    std::size_t first = 1 + ports.rows();
    for (const auto& [total, summand] : summands) {
      const std::size_t before = matrix.size();
      for (const MatrixEntry& entry : channel.of_totals) {
        if (variable_at_[entry.column] == total) {
          matrix.push_back({entry.row, first + entry.column - firsts_[total], entry.value});
        }
      }
      if (matrix.size() > before) {
        pieces.push_back(summand);
        first += summand.rows();
      }
    }
    return compose(std::move(matrix), stack(pieces, count), count);
  }

  /// The last of the `inputs` is the constant 1.
  Term share_of_term(std::size_t t, const Affine& inputs, std::size_t count) const {
    Term term = network_.terms[t];
    Matrix matrix = routing_.terms[t];
    for (std::size_t r = 0; r < term.map.rows(); ++r) {
      matrix.push_back({r, inputs.rows() - 1, term.map.offset.of(0)[r]});
    }
    for (MatrixEntry& entry : matrix) {
      entry.value /= term.kind == Term::Kind::linear ? nodes_ : 1;
    }
    term.map = compose(std::move(matrix), inputs, count);
    term.weight = Constants::shared({*term.weight.of(0) / nodes_});
    term.multiplier = term.multiplier.empty() ? "" : made_up(term.multiplier);
    term.total = name_of_shares(t);
    term.source.scope = Source::Scope::network;
    term.source.note =
        (term.source.note.empty() ? "" : term.source.note + ", ") + "in equal shares";
    return term;
  }

  const Shape& network_;
  double nodes_;
  std::vector<std::size_t> firsts_;       ///< each variable's first entry
  std::vector<std::size_t> variable_at_;  ///< each entry's variable
  Routing routing_;
};

/// A multiplier of the network is the sum of those of its shares.
void note_multipliers(const Problem& problem, Recovery& recovery) {
  for (const Term& term : problem.network.terms) {
    if (!term.multiplier.empty()) {
      Report report{term.multiplier,
                    Report::Over::nodes,
                    {},
                    Report::Reduction::sum,
                    Report::Role::multiplier};
      for (const Shape& shape : problem.node_shapes) {
        report.formulas.push_back(copy_formula(
            shape.members, {made_up(term.multiplier), term.map.rows(), false, Owner::self, {}}));
      }
      recovery.multipliers.push_back(std::move(report));
    }
  }
}

}  // namespace

void note_totals(const Problem& problem, Recovery& recovery) {
  for (const Variable& total : problem.network.variables) {
    for (const Report::Over over : {Report::Over::nodes, Report::Over::edges}) {
      if (total.owner != Owner::total) {
        break;
      }
      Report report{name_of_total(total.name, over), over, {}, Report::Reduction::sum};
      for (const Shape& shape :
           over == Report::Over::nodes ? problem.node_shapes : problem.edge_shapes) {
        for (const Term& term : shape.terms) {
          if (term.kind == Term::Kind::summand && term.total == total.name) {
            report.formulas.push_back(
                {{shape.members, shape.degree, shape.variables, {}}, term.map});
          }
        }
      }
      recovery.totals.push_back(std::move(report));
    }
  }
}

void spread_network_terms(Problem& problem, Recovery& recovery) {
  recovery.network = problem.network;
  note_totals(problem, recovery);
  note_multipliers(problem, recovery);
  const Spreader spreader(problem);
  recovery.links = spreader.links();
  if (spreader.has_channels()) {
    require_connected(*problem.graph, "a sum over the network");
    split_by_degree(problem);
  }
  for (Shape& shape : problem.node_shapes) {
    spreader.add_to_nodes(shape, spreader.take_summands(shape));
  }
  for (Shape& shape : problem.edge_shapes) {
    spreader.add_to_edges(shape, spreader.take_summands(shape));
  }
}

}  // namespace netprox
