#include "dsl/network/network.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <netprox/error.hpp>
#include <numeric>

#include "dsl/data/cells.hpp"
#include "dsl/data/id_numbers.hpp"
#include "dsl/data/number_text.hpp"
#include "dsl/data/text.hpp"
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
constexpr std::array<std::size_t, 2> end_columns{0, 1};

/// "NA" may well be a place's name, but these stand for a value that was lost. `numbers` are those
/// of the ids in the table's first columns.
void refuse_lost_ids(const Table& table, const std::vector<Index>& numbers, const IdNumbers& ids) {
  const std::size_t cols = numbers.size() / std::max<std::size_t>(table.rows(), 1);
  // Each id is looked at where it first stands.
  Index next = 0;
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    if (numbers[k] != next || !std::isnan(ids.value(next++))) {
      continue;
    }
    const std::string_view text = table.id_view(k / cols, k % cols).spelling;
    if (text == "NaN" || text == "nan" || (text.starts_with('#') && marks_missing_value(text))) {
      throw Error(fmt::format("{}: expected an id, found {}", table.where(k / cols, k % cols),
                              excerpt(text)));
    }
  }
}

IdNumbers listed_nodes(const Table& nodes) {
  check_graph_size(static_cast<double>(nodes.rows()), 0);
  IdNumbers ids(nodes.rows());
  const std::vector<Index> numbers =
      nodes.cols() > 0 ? ids.add(nodes, id_column) : std::vector<Index>();
  refuse_lost_ids(nodes, numbers, ids);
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
    if (fold_case(nodes.text(row, 0)) == fold_case(id.spelling())) {
      return fmt::format("; did you mean {}?", excerpt(nodes.text(row, 0)));
    }
  }
  return nodes.names().empty()
             ? ""
             : fmt::format(", whose ids are its first column, {}", excerpt(nodes.names().front()));
}

/// A list of named ends with no header loses its first edge to the guess that it has one.
void refuse_false_header(const Table& edges, const IdNumbers& ids) {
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
  for (std::size_t end = 0; end < 2; ++end) {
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
void refuse_second_header(const Table& edges, const std::vector<Edge>& ends, const IdNumbers& ids) {
  if (edges.names().empty() || ends.size() < 3 || edges.is_number(0, 0) || edges.is_number(0, 1)) {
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

/// In "id,from,to" the first two columns are hardly meant to be the ends.
void refuse_misplaced_ends(const Table& edges) {
  std::vector<std::string> names = edges.names();
  std::ranges::transform(names, names.begin(), fold_case);
  for (const auto& pair : {std::pair{"from", "to"}, {"source", "target"}, {"src", "dst"}}) {
    const auto from =
        static_cast<std::size_t>(std::ranges::find(names, pair.first) - names.begin());
    const auto to = static_cast<std::size_t>(std::ranges::find(names, pair.second) - names.begin());
    if (std::max(from, to) < names.size() && (from < 2) != (to < 2)) {
      throw Error(fmt::format(
          R"(the ends of the edges are the first two columns of {}, which are {} and {}; put "{}" )"
          R"(and "{}" first, as in T[:, ["{}", "{}"]])",
          title(edges, "edges"), excerpt(edges.names()[0]), excerpt(edges.names()[1]),
          edges.names()[from], edges.names()[to], edges.names()[from], edges.names()[to]));
    }
  }
}

struct Ends {
  IdNumbers ids;
  std::vector<Edge> edges;
};

Ends among_listed_nodes(const Table& edges, const Table& nodes) {
  Ends ends{listed_nodes(nodes), {}};
  refuse_false_header(edges, ends.ids);
  const std::vector<Index> numbers = ends.ids.look_up(edges, end_columns);
  if (const auto stray = std::ranges::find(numbers, IdNumbers::none); stray != numbers.end()) {
    const auto at = static_cast<std::size_t>(stray - numbers.begin());
    const Id id = edges.id(at / 2, at % 2);
    throw Error(fmt::format("{}: the end {} is not a node of {}{}", place(edges, at / 2, "edges"),
                            excerpt(id.spelling()), title(nodes, "nodes"),
                            nodes.cols() == 0 ? "" : why_missing(id, nodes)));
  }
  ends.edges = in_pairs(numbers);
  return ends;
}

/// The ids may also be the row labels that pandas or R wrote before the table.
Ends among_nodes(const Table& edges, const Table& nodes) {
  const std::optional<Table>& labels = nodes.cells().row_labels;
  try {
    return among_listed_nodes(edges, nodes);
  } catch (const Error&) {
    // Labels that merely count the rows would fit by chance, and hide a true fault.
    const auto are_named = [&] { return labels->rows() > 0 && !labels->is_number(0, 0); };
    if (!labels || !are_named()) {
      throw;
    }
    return among_listed_nodes(edges, *labels);
  }
}

Ends among_own_ends(const Table& edges) {
  Ends ends{IdNumbers(2 * edges.rows()), {}};
  const std::vector<Index> numbers = ends.ids.add(edges, end_columns);
  refuse_lost_ids(edges, numbers, ends.ids);
  ends.edges = in_pairs(numbers);
  refuse_false_header(edges, ends.ids);
  refuse_second_header(edges, ends.edges, ends.ids);
  if (ends.ids.are_all_numbers()) {
    const std::vector<Index> renumbered = ends.ids.sort();
    for (Edge& edge : ends.edges) {
      edge = {renumbered[edge.from], renumbered[edge.to]};
    }
  }
  return ends;
}

/// A square sparse matrix has a node for each row, also one with no entry.
std::optional<Table> matrix_nodes(const Table& matrix) {
  if (!matrix.cells().entries || matrix.rows() != matrix.cols()) {
    return std::nullopt;
  }
  std::vector<double> ids(matrix.rows());
  std::iota(ids.begin(), ids.end(), 1.0);
  return Table::of_numbers(matrix.rows(), 1, std::move(ids));
}

void refuse_self_loops(const Table& edges, const std::vector<Edge>& ends) {
  const auto loop = std::ranges::find_if(ends, [](const Edge& e) { return e.from == e.to; });
  if (loop != ends.end()) {
    const auto row = static_cast<std::size_t>(loop - ends.begin());
    throw Error(fmt::format(
        "{}: the edge from {} to itself is a self-loop; simple = true drops these, and repeated "
        "edges too",
        place(edges, row, "edges"), excerpt(edges.text(row, 0))));
  }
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

Network graph_network(const Table& edges, const std::optional<Table>& nodes, bool simple) {
  const Table list = edges.cells().entries.value_or(edges);
  if (list.rows() > 0 && list.cols() < 2) {
    throw Error(fmt::format("{} needs two columns, for the ends of each edge, but has {}{}",
                            title(list, "edges"), list.cols(),
                            list.file().empty() ? "; write [[1, 2]] for one edge" : ""));
  }
  refuse_misplaced_ends(list);
  check_graph_size(0, static_cast<double>(list.rows()));
  const std::optional<Table> listed = nodes ? nodes : matrix_nodes(edges);
  Ends ends = listed ? among_nodes(list, *listed) : among_own_ends(list);
  if (ends.ids.size() == 0) {
    throw Error(fmt::format("the graph has no node: {} has no row of data",
                            nodes ? title(*nodes, "nodes") : title(list, "edges")));
  }
  check_graph_size(static_cast<double>(ends.ids.size()), 0);

  Network network;
  network.node_table = nodes.value_or(Table());
  network.edge_table = list.names().empty() ? Table() : list;
  if (!simple) {
    refuse_self_loops(list, ends.edges);
  } else if (const auto kept = make_simple(ends.ids.size(), ends.edges);
             kept.size() < network.edge_table.rows()) {
    network.edge_table = list.take_rows(kept);
  }
  std::vector<std::string> spellings =
      ends.ids.count_from_one() ? std::vector<std::string>() : ends.ids.spellings();
  const std::size_t num_nodes = ends.ids.size();
  if (!spellings.empty()) {
    network.ids = std::make_shared<const IdNumbers>(std::move(ends.ids));
  }
  network.graph =
      std::make_shared<const Graph>(num_nodes, std::move(ends.edges), std::move(spellings));
  return network;
}

}  // namespace netprox
