#include "framework/rewrite/inputs.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "framework/support/bytes.hpp"

namespace netprox {
namespace {

const Quantity* quantity_named(const Records& records, Index place, const std::string& name) {
  const std::span<const Quantity> quantities = records.quantities(place);
  const auto found = std::ranges::find(quantities, name, &Quantity::name);
  return found == quantities.end() ? nullptr : &*found;
}

std::span<const double> entries_named(const Records& records, Index place, const std::string& name,
                                      std::size_t position = 0) {
  const Quantity* quantity = quantity_named(records, place, name);
  return quantity == nullptr ? std::span<const double>()
                             : records.entries(place, *quantity, position);
}

}  // namespace

std::vector<bool> used_inputs(const Formula& formula) {
  std::vector<std::size_t> ends;
  ends.reserve(formula.shape.variables.size());
  for (const Variable& variable : formula.shape.variables) {
    ends.push_back((ends.empty() ? 0 : ends.back()) + formula.shape.entries(variable));
  }
  std::vector<bool> is_used(ends.size() + 1);
  const auto mark = [&](const Affine& map) {
    for (const Index column : map.columns) {
      is_used[std::ranges::upper_bound(ends, column) - ends.begin()] = true;
    }
  };
  mark(formula.result);
  for (const Term& step : formula.shape.terms) {
    mark(step.map);
  }
  is_used.pop_back();
  return is_used;
}

Inputs::Inputs(const Report& report, const Values& values, const std::vector<int>& rank_of_node,
               Transport& transport)
    : values_(values) {
  if (transport.size() == 1 || report.over == Report::Over::network) {
    return;
  }
  // An edge's formulas are worked out at its first end.
  std::set<std::string> of_nodes;
  std::set<std::string> of_edges;
  for (const Formula& formula : report.formulas) {
    const std::vector<bool> is_used = used_inputs(formula);
    for (std::size_t v = 0; v < is_used.size(); ++v) {
      const Variable& input = formula.shape.variables[v];
      if (is_used[v] &&
          (input.owner == Variable::Owner::to || input.owner == Variable::Owner::neighbours)) {
        of_nodes.insert(input.name);
      } else if (is_used[v] && input.owner == Variable::Owner::edges) {
        of_edges.insert(input.name);
      }
    }
  }
  borrow({of_nodes.begin(), of_nodes.end()}, false, rank_of_node, transport);
  borrow({of_edges.begin(), of_edges.end()}, true, rank_of_node, transport);
}

void Inputs::borrow(const std::vector<std::string>& names, bool at_edges,
                    const std::vector<int>& rank_of_node, Transport& transport) {
  using enum Variable::Owner;
  std::vector<std::vector<std::string>> wanted;
  for (const std::string& bytes : transport.all_gather((ByteWriter() << names).bytes())) {
    wanted.push_back(ByteReader(bytes).read<std::vector<std::string>>());
  }
  if (std::ranges::all_of(wanted, std::ranges::empty)) {
    return;
  }
  std::vector<ByteWriter> writers(wanted.size());
  const std::vector<Edge>& ends = values_.graph->edges();
  for (Index e = 0; e < ends.size(); ++e) {
    const bool has_first = rank_of_node[ends[e].from] == transport.rank();
    if (has_first == (rank_of_node[ends[e].to] == transport.rank()) || (at_edges && !has_first)) {
      continue;
    }
    const int other = rank_of_node[has_first ? ends[e].to : ends[e].from];
    const Variable::Owner end = has_first ? from : to;
    const Variable::Owner whose = at_edges ? self : end;
    for (const std::string& name : wanted[other]) {
      const std::span<const double> entries = on_edge(e, whose, name);
      writers[other] << e << whose << name << std::vector(entries.begin(), entries.end());
    }
  }
  std::vector<std::string> outgoing(writers.size());
  std::ranges::transform(writers, outgoing.begin(), &ByteWriter::bytes);
  for (const std::string& bytes : transport.all_to_all(outgoing)) {
    for (ByteReader in(bytes); !in.at_end();) {
      decltype(borrowed_)::key_type key;
      in >> std::get<0>(key) >> std::get<1>(key) >> std::get<2>(key);
      in >> borrowed_[key];
    }
  }
}

std::span<const double> Inputs::on_edge(Index edge, Variable::Owner whose,
                                        const std::string& name) const {
  const Graph& graph = *values_.graph;
  const Index node =
      whose == Variable::Owner::to ? graph.edges()[edge].to : graph.edges()[edge].from;
  if (!values_.nodes.holds(node)) {
    const auto found = borrowed_.find({edge, whose, name});
    return found == borrowed_.end() ? std::span<const double>() : found->second;
  }
  if (whose == Variable::Owner::self) {
    return entries_named(values_.edges, edge, name);
  }
  const Quantity* quantity = quantity_named(values_.nodes, node, name);
  if (quantity == nullptr) {
    return {};
  }
  return values_.nodes.entries(
      node, *quantity, quantity->kind == Quantity::Kind::port ? graph.position(node, edge) : 0);
}

void Inputs::read(const Variable& variable, bool at_edge, Index place, double* out) const {
  using enum Variable::Owner;
  const auto write = [&](std::span<const double> entries) {
    out = entries.size() == variable.size ? std::ranges::copy(entries, out).out
                                          : std::fill_n(out, variable.size, NAN);
  };
  if (variable.owner == network) {
    write(values_.global(variable.name));
  } else if (at_edge) {
    write(on_edge(place, variable.owner, variable.name));
  } else if (!variable.is_port) {
    write(entries_named(values_.nodes, place, variable.name));
  } else {
    std::size_t position = 0;
    for (const Index edge : values_.graph->incident(place)) {
      const Variable::Owner far = values_.graph->edges()[edge].from == place ? to : from;
      write(variable.owner == self
                ? entries_named(values_.nodes, place, variable.name, position++)
                : on_edge(edge, variable.owner == edges ? self : far, variable.name));
    }
  }
}

}  // namespace netprox
