#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <netprox/error.hpp>
#include <netprox/solution.hpp>

#include "framework/support/bytes.hpp"

namespace netprox {
namespace {

const Quantity& find(const Records& records, Index place, std::string_view name, bool is_port,
                     const std::string& place_name) {
  for (const Quantity& quantity : records.quantities(place)) {
    if (quantity.name == name && (quantity.kind == Quantity::Kind::port) == is_port) {
      return quantity;
    }
  }
  throw Error(fmt::format("{} has no {} {} here", place_name, is_port ? "port" : "variable", name));
}

void require_below(Index place, std::size_t count, std::string_view what) {
  if (place >= count) {
    throw Error(fmt::format("there is no {} with index {}", what, place));
  }
}

void write(ByteWriter& out, const Records& records) {
  out << records.numbers << records.layouts.size();
  for (const std::vector<Quantity>& layout : records.layouts) {
    out << layout.size();
    for (const Quantity& quantity : layout) {
      out << quantity.name << quantity.kind << quantity.offset << quantity.size << quantity.labels
          << quantity.cols << quantity.is_keyed;
    }
  }
  for (Index place = 0; place < records.layout.size(); ++place) {
    // Layout 0 is empty, and is what a place that nobody sends gets.
    if (records.holds(place) && records.layout[place] != 0) {
      out << place << records.layout[place] << records.start[place];
    }
  }
  out << Records::absent;
}

void append(ByteReader& in, Records& records) {
  const std::size_t numbers_before = records.numbers.size();
  const auto layouts_before = static_cast<Index>(records.layouts.size());
  const auto numbers = in.read<std::vector<double>>();
  records.numbers.insert(records.numbers.end(), numbers.begin(), numbers.end());
  for (auto count = in.read<std::size_t>(); count > 0; --count) {
    for (Quantity& quantity : records.layouts.emplace_back(in.read<std::size_t>())) {
      in >> quantity.name >> quantity.kind >> quantity.offset >> quantity.size >> quantity.labels >>
          quantity.cols >> quantity.is_keyed;
    }
  }
  for (auto place = in.read<Index>(); place != Records::absent; in >> place) {
    records.start.resize(records.layout.size());
    records.layout[place] = layouts_before + in.read<Index>();
    records.start[place] = numbers_before + in.read<std::uint64_t>();
  }
}

}  // namespace

std::string_view to_string(Status status) {
  constexpr std::array names = {"solved",    "max_rounds",  "time_limit",     "infeasible",
                                "unbounded", "interrupted", "numerical_error"};
  return names.at(static_cast<std::size_t>(status));
}

std::string_view word_for(Quantity::Kind kind) {
  constexpr std::array names = {"variable", "port", "multiplier", "report"};
  return names.at(static_cast<std::size_t>(kind));
}

std::span<const Quantity> Records::quantities(Index place) const {
  return holds(place) ? layouts[layout[place]] : std::span<const Quantity>();
}

std::span<const double> Records::entries(Index place, const Quantity& quantity,
                                         std::size_t position) const {
  return {numbers.data() + start[place] + quantity.offset + position * quantity.size,
          quantity.size};
}

std::span<const double> Values::global(std::string_view name) const {
  for (const Global& value : globals) {
    if (value.quantity.name == name) {
      return value.numbers;
    }
  }
  throw Error(fmt::format("the network has no variable {}", name));
}

std::span<const double> Values::node(Index node, std::string_view name) const {
  require_below(node, graph->num_nodes(), "node");
  return nodes.entries(node, find(nodes, node, name, false, graph->node_name(node)));
}

std::span<const double> Values::edge(Index edge, std::string_view name) const {
  require_below(edge, graph->num_edges(), "edge");
  return edges.entries(edge, find(edges, edge, name, false, graph->edge_name(edge)));
}

std::span<const double> Values::port(Index node, Index edge, std::string_view name) const {
  require_below(edge, graph->num_edges(), "edge");
  if (node != graph->edges()[edge].from && node != graph->edges()[edge].to) {
    throw Error(fmt::format("{} has no end with index {}", graph->edge_name(edge), node));
  }
  return nodes.entries(node, find(nodes, node, name, true, graph->node_name(node)),
                       graph->position(node, edge));
}

Values gather(Values own, Transport& transport) {
  if (transport.size() == 1) {
    return own;
  }
  ByteWriter out;
  if (transport.rank() != 0) {
    write(out, own.nodes);
    write(out, own.edges);
  }
  const std::vector<std::string> parts = transport.gather(out.bytes());
  for (std::size_t rank = 1; rank < parts.size(); ++rank) {
    ByteReader in(parts[rank]);
    append(in, own.nodes);
    append(in, own.edges);
  }
  if (transport.rank() == 0) {
    for (Records* records : {&own.nodes, &own.edges}) {
      std::replace(records->layout.begin(), records->layout.end(), Records::absent, Index{0});
    }
  }
  return own;
}

void State::append(const State& other) {
  rounds = std::max(rounds, other.rounds);
  if (bases.empty()) {
    bases = other.bases;
  }
  places.insert(places.end(), other.places.begin(), other.places.end());
  forms.insert(forms.end(), other.forms.begin(), other.forms.end());
  sizes.insert(sizes.end(), other.sizes.begin(), other.sizes.end());
  numbers.insert(numbers.end(), other.numbers.begin(), other.numbers.end());
}

State gather(State own, Transport& transport) {
  if (transport.size() == 1) {
    return own;
  }
  ByteWriter out;
  if (transport.rank() != 0) {
    out << own.places << own.forms << own.sizes << own.numbers;
  }
  const std::vector<std::string> parts = transport.gather(out.bytes());
  for (std::size_t rank = 1; rank < parts.size(); ++rank) {
    State other;
    ByteReader(parts[rank]) >> other.places >> other.forms >> other.sizes >> other.numbers;
    own.append(other);
  }
  return own;
}

}  // namespace netprox
