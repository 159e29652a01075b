#include "framework/io/tables.hpp"

#include <cmath>

#include "framework/io/parts.hpp"
#include "framework/io/text.hpp"

namespace netprox {
namespace {

/// `place` is the cells that come first, each with its comma.
void write_rows(Writer& out, std::string_view place, std::string_view kind,
                const Quantity& quantity, std::span<const double> entries) {
  const std::string name = csv_cell(quantity.name);
  for (std::size_t k = 0; k < entries.size(); ++k) {
    out << place << name << ',' << kind << ',' << k + 1 << ',';
    if (k < quantity.labels.size()) {
      out << csv_cell(quantity.labels[k]);
    }
    out << ',';
    if (!std::isnan(entries[k])) {
      out << entries[k];
    }
    out << '\n';
  }
}

}  // namespace

void write_nodes_csv(Writer& out, const Values& values) {
  out << "node,name,kind,entry,label,value\n";
  for (Index node = 0; node < values.graph->num_nodes(); ++node) {
    const std::string place = csv_cell(values.graph->id(node)) + ',';
    for_each_value(values.nodes, node, [&](const Quantity& quantity, auto entries) {
      write_rows(out, place, word_for(quantity.kind), quantity, entries);
    });
  }
}

void write_globals_csv(Writer& out, const Values& values) {
  out << "name,kind,entry,label,value\n";
  for (const auto& [quantity, numbers] : values.globals) {
    write_rows(out, {}, word_for(quantity.kind), quantity, numbers);
  }
}

void write_edges_csv(Writer& out, const Values& values) {
  const Graph& graph = *values.graph;
  out << "edge,from,to,name,kind,entry,label,value\n";
  if (!edges_have_values(values)) {
    return;
  }
  for (Index edge = 0; edge < graph.num_edges(); ++edge) {
    const Edge ends = graph.edges()[edge];
    std::string place;  // most edges of a large problem have no row, so it is spelt on demand
    const auto write = [&](std::string_view kind, const Quantity& quantity, auto entries) {
      if (place.empty()) {
        place = std::to_string(edge + 1) + ',' + csv_cell(graph.id(ends.from)) + ',' +
                csv_cell(graph.id(ends.to)) + ',';
      }
      write_rows(out, place, kind, quantity, entries);
    };
    for_each_port(values, ends.from, edge,
                  [&](const Quantity& port, auto entries) { write("from_port", port, entries); });
    for_each_port(values, ends.to, edge,
                  [&](const Quantity& port, auto entries) { write("to_port", port, entries); });
    for_each_value(values.edges, edge, [&](const Quantity& quantity, auto entries) {
      write(word_for(quantity.kind), quantity, entries);
    });
  }
}

}  // namespace netprox
