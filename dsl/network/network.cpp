#include "dsl/network/network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <netprox/error.hpp>
#include <span>

#include "dsl/data/formats/alike_ids.hpp"
#include "dsl/data/formats/loose_table.hpp"
#include "dsl/data/table/cells.hpp"
#include "dsl/data/table/id_numbers.hpp"
#include "dsl/data/text/number_text.hpp"
#include "dsl/data/text/text.hpp"
#include "dsl/network/simple_graph.hpp"

namespace netprox {
namespace {

/// "links.csv, line 4 (row 3)", or "row 3 of 'edges'" for a table that is no file.
std::string place(const Table& table, std::size_t row, const char* argument) {
  if (table.file().empty()) {
    return fmt::format("{} of '{}'", table.where(row), argument);
  }
  return table.cells().is_text_file ? fmt::format("{} (row {})", table.where(row), row + 1)
                                    : table.where(row);
}

std::string title(const Table& table, const char* argument) {
  return table.file().empty() ? fmt::format("'{}'", argument) : table.file();
}

constexpr std::array<std::size_t, 1> id_column{0};

/// "NA" may well be a place's name, but these stand for a value that was lost. `numbers` are those
/// of the ids in these columns.
void refuse_lost_ids(const Table& table, std::span<const std::size_t> cols,
                     const std::vector<Index>& numbers, const IdNumbers& ids) {
  // Each id is looked at where it first stands.
  Index next = 0;
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    const bool is_new = numbers[k] == next;
    next += is_new ? 1 : 0;
    if (!is_new || !std::isnan(ids.value(numbers[k]))) {
      continue;
    }
    const std::size_t row = k / cols.size();
    const std::size_t col = cols[k % cols.size()];
    const std::string_view text = table.id_view(row, col).spelling;
    if (text == "NaN" || text == "nan" || (text.starts_with('#') && marks_missing_value(text))) {
      throw Error(
          fmt::format("{}: expected an id, found {}", table.where(row, col), excerpt(text)));
    }
  }
}

IdNumbers listed_nodes(const Table& nodes) {
  check_graph_size(static_cast<double>(nodes.rows()), 0);
  IdNumbers ids(nodes.rows());
  const std::vector<Index> numbers =
      nodes.cols() > 0 ? ids.add(nodes, id_column) : std::vector<Index>();
  refuse_lost_ids(nodes, id_column, numbers, ids);
  for (std::size_t row = 0; row < numbers.size(); ++row) {
    if (numbers[row] != row) {
      throw Error(fmt::format("{}: the node id {} is repeated; it first stands at {}",
                              place(nodes, row, "nodes"), excerpt(nodes.text(row, 0)),
                              place(nodes, numbers[row], "nodes")));
    }
  }
  return ids;
}

std::vector<Edge> in_pairs(const std::vector<Index>& nodes) {
  std::vector<Edge> edges(nodes.size() / 2);
  for (std::size_t k = 0; k < edges.size(); ++k) {
    edges[k] = {nodes[2 * k], nodes[2 * k + 1]};
  }
  return edges;
}

std::string why_missing(const Id& id, const Table& nodes) {
  if (nodes.cells().header_is_guessed && Id(nodes.names().front()).key() == id.key()) {
    return "; its first row was taken for a header, so read it with header = false";
  }
  for (std::size_t row = 0; row < std::min<std::size_t>(nodes.rows(), 100'000); ++row) {
    if (const std::string text = nodes.text(row, 0);
        loose_spelling(text) == loose_spelling(id.spelling())) {
      return fmt::format(
          "; did you mean {}{}?", excerpt(text),
          fold_case(text) == fold_case(id.spelling()) ? "" : ", which has other spaces");
    }
  }
  return nodes.names().empty()
             ? ""
             : fmt::format(", whose ids are its first column, {}", excerpt(nodes.names().front()));
}

/// A list of named ends with no header loses its first edge to the guess that it has one.
void refuse_false_header(const EdgeList& list, const IdNumbers& ids) {
  const Table& edges = list.table;
  if (!edges.cells().header_is_guessed || edges.cols() < 2) {
    return;
  }
  const std::vector<std::string>& names = edges.names();
  const auto refuse = [&](const std::string& why) {
    throw Error(fmt::format(
        "the first row of {} may be a header or an edge, since {}; say which with header = true or "
        "header = false",
        edges.file(), why));
  };
  for (const std::size_t end : list.ends) {
    if (ids.find(Id(names[end])) && !(edges.cells().row_labels && Id(names[end]).is_number())) {
      refuse(excerpt(names[end]) + " is also a node's id");
    }
  }
  const auto is_measurement = [](const std::string& name) {
    const auto value = parse_plain_number(name);
    return value && (*value != std::trunc(*value) || *value < 1000);  // and so not a year
  };
  if (names.size() > 2 && !ids.are_all_numbers() &&
      std::all_of(names.begin() + 2, names.end(), is_measurement)) {
    refuse(excerpt(names[2]) + " is a number");
  }
}

/// A second header, such as a row of units, would pass for an edge between two more nodes.
void refuse_second_header(const EdgeList& list, const std::vector<Edge>& ends,
                          const IdNumbers& ids) {
  const Table& edges = list.table;
  if (edges.names().empty() || ends.size() < 3 || edges.is_number(0, list.ends[0]) ||
      edges.is_number(0, list.ends[1])) {
    return;
  }
  const auto is_numbered = [&](const Edge& edge) {
    return !std::isnan(ids.value(edge.from) + ids.value(edge.to));
  };
  if (edges.cells().header_is_guessed && std::all_of(ends.begin() + 1, ends.end(), is_numbered)) {
    throw Error(place(edges, 0, "edges") +
                ": only this row has names for ids; remove it if it is a second header, or else "
                "read the file with header = true");
  }
}

struct Ends {
  IdNumbers ids;
  std::vector<Edge> edges;
};

Ends among_listed_nodes(const EdgeList& list, const Table& nodes) {
  const Table& edges = list.table;
  Ends ends{listed_nodes(nodes), {}};
  refuse_false_header(list, ends.ids);
  const std::vector<Index> numbers = ends.ids.look_up(edges, list.ends);
  if (const auto stray = std::ranges::find(numbers, IdNumbers::none); stray != numbers.end()) {
    const auto at = static_cast<std::size_t>(stray - numbers.begin());
    const Id id = edges.id(at / 2, list.ends[at % 2]);
    throw Error(fmt::format("{}: the end {} is not a node of {}{}", place(edges, at / 2, "edges"),
                            excerpt(id.spelling()), title(nodes, "nodes"),
                            nodes.cols() == 0 ? "" : why_missing(id, nodes)));
  }
  ends.edges = in_pairs(numbers);
  return ends;
}

/// The ids may also be the row labels that pandas or R wrote before the table.
Ends among_nodes(const EdgeList& list, const Table& nodes) {
  const std::optional<Table>& labels = nodes.cells().row_labels;
  try {
    return among_listed_nodes(list, nodes);
  } catch (const Error&) {
    // Labels that merely count the rows would fit by chance, and hide a true fault.
    const auto are_named = [&] { return labels->rows() > 0 && !labels->is_number(0, 0); };
    if (!labels || !are_named()) {
      throw;
    }
    return among_listed_nodes(list, *labels);
  }
}

Ends among_own_ends(const EdgeList& list) {
  const Table& edges = list.table;
  Ends ends{IdNumbers(2 * edges.rows()), {}};
  const std::vector<Index> numbers = ends.ids.add(edges, list.ends);
  refuse_lost_ids(edges, list.ends, numbers, ends.ids);
  ends.edges = in_pairs(numbers);
  refuse_false_header(list, ends.ids);
  refuse_second_header(list, ends.edges, ends.ids);
  if (ends.ids.are_all_numbers()) {
    const std::vector<Index> renumbered = ends.ids.sort();
    for (Edge& edge : ends.edges) {
      edge = {renumbered[edge.from], renumbered[edge.to]};
    }
  }
  return ends;
}

/// A graph file has its nodes, and a square sparse matrix one for each row, also with no entry.
std::optional<Table> own_nodes(const Table& edges) {
  if (!edges.sparse() || edges.rows() != edges.cols()) {
    return edges.cells().nodes;
  }
  Cells ids = counted_nodes(edges.rows(), {}, edges.file());
  ids.names.clear();
  return Table(std::move(ids));
}

void refuse_self_loops(const EdgeList& list, const std::vector<Edge>& ends) {
  const auto loop = std::ranges::find_if(ends, [](const Edge& e) { return e.from == e.to; });
  if (loop != ends.end()) {
    const auto row = static_cast<std::size_t>(loop - ends.begin());
    const std::string from = list.table.text(row, list.ends[0]);
    const std::string to = list.table.text(row, list.ends[1]);
    throw Error(fmt::format(
        "{}: the edge from {} to itself is a self-loop{}; simple = true drops these, and repeated "
        "edges too",
        place(list.table, row, "edges"), excerpt(from),
        from == to ? "" : fmt::format(", since {} is the same number", excerpt(to))));
  }
}

/// Some files of undirected edges list each from both of its ends.
bool lists_each_edge_twice(std::size_t num_nodes, std::vector<Edge> edges) {
  const std::size_t listed = edges.size();
  return listed > 0 && 2 * make_simple(num_nodes, edges).size() == listed;
}

Network network_of(const EdgeList& list, const std::optional<Table>& nodes, bool simple) {
  const Table& edges = list.table;
  check_graph_size(0, static_cast<double>(edges.rows()));
  Ends ends = nodes ? among_nodes(list, *nodes) : among_own_ends(list);
  if (ends.ids.size() == 0) {
    throw Error(fmt::format("the graph has no node: {} has no row of data",
                            nodes ? title(*nodes, "nodes") : title(edges, "edges")));
  }
  const std::size_t num_nodes = ends.ids.size();
  check_graph_size(static_cast<double>(num_nodes), 0);

  Network network;
  network.warnings = list.warnings;
  for (const std::string& warning : warnings_of_ids(ends.ids, "ids")) {
    network.warnings.push_back(
        fmt::format("in {}, {}", nodes ? title(*nodes, "nodes") : title(edges, "edges"), warning));
  }
  network.edge_table = edges.names().empty() ? Table() : edges;
  if (!simple) {
    refuse_self_loops(list, ends.edges);
    if (edges.cells().is_undirected && lists_each_edge_twice(num_nodes, ends.edges)) {
      network.warnings.push_back(edges.file() +
                                 " lists each edge twice, and both count; simple = true keeps one");
    }
  } else if (const auto kept = make_simple(num_nodes, ends.edges);
             kept.size() < network.edge_table.rows()) {
    network.edge_table = edges.take_rows(kept);
  }
  std::vector<std::string> spellings;
  if (!ends.ids.count_from_one()) {
    spellings = ends.ids.spellings();
    network.ids = std::make_shared<const IdNumbers>(std::move(ends.ids));
  }
  network.graph =
      std::make_shared<const Graph>(num_nodes, std::move(ends.edges), std::move(spellings));
  return network;
}

}  // namespace

Id Network::id(Index node) const { return {id_number(node), graph->id(node)}; }

double Network::id_number(Index node) const { return ids ? ids->value(node) : node + 1.0; }

std::optional<Index> Network::find(const Id& id) const {
  if (ids) {
    return ids->find(id);
  }
  const double number = id.number();
  const bool is_node = number >= 1 && number <= static_cast<double>(graph->num_nodes()) &&
                       number == std::trunc(number);
  return is_node ? std::optional(static_cast<Index>(number - 1)) : std::nullopt;
}

Network graph_network(const Table& edges, const std::optional<Table>& nodes, bool simple,
                      const EndHints& hints) {
  const EdgeList list = edge_list(edges, hints, simple);
  try {
    const std::optional<Table> listed = nodes ? nodes : own_nodes(edges);
    Network network = network_of(list, listed, simple);
    network.node_table = nodes || (listed && !listed->names().empty()) ? *listed : Table();
    return network;
  } catch (const Error& error) {
    throw Error(with_hints(error.what(), list.warnings));
  }
}

}  // namespace netprox
