#include "dsl/network/adjacency.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <netprox/error.hpp>
#include <numeric>

#include "dsl/data/formats/loose_table.hpp"
#include "dsl/data/table/cells.hpp"
#include "dsl/data/table/id_numbers.hpp"
#include "dsl/data/text/number_text.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

/// An entry and its mirror image may differ by this share, as in a computed correlation matrix.
constexpr double mirror_tolerance = 1e-12;
constexpr std::array<std::size_t, 1> label_column{0};

/// Calls visit(row, col, value) off the diagonal, row by row; of a sparse matrix, for stored
/// entries.
template <typename Visit>
void for_each_off_diagonal(const Table& matrix, const Visit& visit) {
  const auto sparse = matrix.sparse();
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    const std::size_t end = sparse ? sparse->row_start[row + 1] : matrix.cols();
    for (std::size_t k = sparse ? sparse->row_start[row] : 0; k < end; ++k) {
      if (const std::size_t col = sparse ? sparse->columns[k] : k; col != row) {
        visit(row, col, sparse ? sparse->values[k] : matrix.number(row, col));
      }
    }
  }
}

Cells no_edges(const Table& matrix) {
  Cells edges;
  edges.file = matrix.file();
  edges.is_text_file = matrix.cells().is_text_file;
  edges.names = {"from", "to", "weight"};
  edges.cols = 3;
  return edges;
}

Table column_labels(const Table& matrix) {
  LooseTable labels(matrix.file(), {"id"});
  for (const std::string& name : matrix.names()) {
    labels.set(labels.add_row(1), 0, name);
  }
  return Table(std::move(labels).finish());
}

/// For each row the column that has its label, if each has one of its own.
std::optional<std::vector<std::size_t>> matching_columns(const Table& row_labels,
                                                         const Table& matrix) {
  if (row_labels.rows() != matrix.names().size() || std::ranges::count(matrix.names(), "") > 0) {
    return std::nullopt;
  }
  IdNumbers ids(matrix.cols());
  ids.add(column_labels(matrix), label_column);
  std::vector<std::size_t> cols;
  std::vector<bool> is_taken(matrix.cols());
  for (std::size_t row = 0; row < row_labels.rows() && ids.size() == matrix.cols(); ++row) {
    const auto col = row_labels.is_empty(row, 0) ? std::nullopt : ids.find(row_labels.id(row, 0));
    if (!col || is_taken[*col]) {
      break;
    }
    is_taken[cols.emplace_back(*col)] = true;
  }
  return cols.size() == matrix.cols() ? std::optional(cols) : std::nullopt;
}

/// Whether they are 0, 1, 2, ... or 1, 2, 3, ..., perhaps after R's V or X: no labels at all.
bool merely_count(const Table& labels) {
  const auto count = [&](std::size_t row) {
    const std::string text = labels.text(row, 0);
    return parse_count(text.substr(text.starts_with('V') || text.starts_with('X') ? 1 : 0));
  };
  const std::size_t first = labels.rows() > 0 && count(0) == 0 ? 0 : 1;
  for (std::size_t row = 0; row < labels.rows(); ++row) {
    if (count(row) != first + row) {
      return false;
    }
  }
  return true;
}

/// R makes X7 of the name 7, and New.York of New York.
bool is_respelt_by_r(const std::string& name, std::string label) {
  const auto is_kept = [](char c) {
    return is_letter(c) || is_digit(c) || c == '_' || (c & 0x80) != 0;
  };
  std::ranges::replace_if(label, std::not_fn(is_kept), '.');
  return name == label || name == "X" + label;
}

struct Labelled {
  Table matrix;
  std::optional<Table> labels;
};

/// A first column that leaves a square matrix holds the rows' labels.
Labelled with_row_labels(const Table& table) {
  if (table.names().empty() || table.cols() != table.rows() + 1 || table.cells().row_labels) {
    return {table, table.cells().row_labels};
  }
  std::vector<std::size_t> others(table.rows());
  std::iota(others.begin(), others.end(), 1);
  return {table.take_columns(others), table.take_columns(label_column)};
}

/// The square matrix, with its columns in the order of its rows, and its nodes' labels.
Labelled aligned(const Table& table) {
  const std::string title = table.file().empty() ? "'adjacency'" : table.file();
  if (!table.cells().header_warning.empty() && table.rows() == table.cols() + 1) {
    // pandas' 0, 1, 2 stands over the square.
    std::vector<std::size_t> rows(table.cols());
    std::vector<double> ids(table.cols());
    std::iota(rows.begin(), rows.end(), 1);
    std::iota(ids.begin(), ids.end(), 0.0);
    return {table.take_rows(rows), Table::of_numbers(rows.size(), 1, std::move(ids))};
  }
  const auto [matrix, labels] = with_row_labels(table);
  if (matrix.rows() != matrix.cols()) {
    throw Error(fmt::format(
        "an adjacency matrix is square, but {} is {} x {}; {}", title, table.rows(), table.cols(),
        matrix.names().empty() && matrix.rows() == matrix.cols() + 1 && table.cells().is_text_file
            ? "if its first row labels the columns, read it with header = true"
            : "for a list with an edge in each row, write edges ="));
  }
  if (matrix.names().empty()) {
    return {matrix, labels};
  }
  const Table names = column_labels(matrix);
  if (!labels) {
    return {matrix, names};
  }
  if (const auto cols = matching_columns(*labels, matrix)) {
    return {std::ranges::is_sorted(*cols) ? matrix : matrix.take_columns(*cols), labels};
  }
  if (merely_count(names) || merely_count(*labels)) {
    return {matrix, merely_count(names) ? labels : names};
  }
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    if (!is_respelt_by_r(matrix.names()[row], labels->text(row, 0))) {
      throw Error(fmt::format(
          "{}: the rows and the columns of an adjacency matrix must have the same labels, each "
          "once, but this row is {} and its column {}",
          labels->where(row), excerpt(labels->text(row, 0)), excerpt(matrix.names()[row])));
    }
  }
  return {matrix, labels};
}

/// How many of the labels are ids in `nodes`, before the first that is not.
std::size_t labels_among(const Table& labels, const Table& nodes) {
  IdNumbers ids(nodes.rows());
  ids.add(nodes, label_column);
  const std::vector<Index> found = ids.look_up(labels, label_column);
  return static_cast<std::size_t>(std::ranges::find(found, IdNumbers::none) - found.begin());
}

Table labels_by_nodes(const Table& counted, const Table& nodes) {
  const std::optional<Table>& named = nodes.cells().row_labels;
  if (nodes.rows() != counted.rows() || nodes.cols() == 0) {
    throw Error(fmt::format("the adjacency matrix has {} rows and no labels, but 'nodes' has {}",
                            counted.rows(), nodes.rows()));
  }
  if (named && nodes.rows() > 0 && !named->is_number(0, 0)) {
    return *named;
  }
  return labels_among(counted, nodes) == counted.rows() ? counted
                                                        : nodes.take_columns(label_column);
}

}  // namespace

bool is_symmetric(const Table& matrix) {
  bool is_so = true;
  for_each_off_diagonal(matrix, [&](std::size_t row, std::size_t col, double value) {
    const double image = is_so ? matrix.number(col, row) : value;
    is_so = is_so &&
            (value == image || std::abs(value - image) <
                                   mirror_tolerance * std::min(std::abs(value), std::abs(image)));
  });
  return is_so;
}

bool has_same_labels_both_ways(const Table& matrix) {
  const auto [square, labels] = with_row_labels(matrix);
  return labels && square.rows() > 1 && matching_columns(*labels, square);
}

Table stored_entries(const Table& sparse) {
  if (sparse.cells().entries) {
    return *sparse.cells().entries;
  }
  Cells edges = no_edges(sparse);
  for_each_off_diagonal(sparse, [&](std::size_t row, std::size_t col, double value) {
    edges.lines.add(edges.rows++, row + 1);
    edges.values.insert(edges.values.end(),
                        {static_cast<double>(row + 1), static_cast<double>(col + 1), value});
  });
  return Table(std::move(edges));
}

Table edges_of_adjacency(const Table& table, const std::optional<Table>& nodes) {
  const Labelled given = aligned(table);
  const Table& matrix = given.matrix;
  Table labels =
      given.labels ? *given.labels : Table(counted_nodes(matrix.rows(), {}, table.file()));
  if (nodes && !given.labels) {
    labels = labels_by_nodes(labels, *nodes);
  }
  const bool has_pairs = is_symmetric(matrix);
  Cells edges = no_edges(matrix);
  for_each_off_diagonal(matrix, [&](std::size_t row, std::size_t col, double value) {
    if (value == 0 || (has_pairs && col < row)) {
      return;
    }
    check_table_size(edges.rows + 1, edges.cols, "the list of edges");
    edges.lines.add(edges.rows++, matrix.cells().lines.of(row));
    for (const std::size_t end : {row, col}) {
      const IdView id = labels.id_view(end, 0);
      edges.spellings.add(edges.values.size(), id.spelling);
      edges.values.push_back(id.number);
    }
    edges.values.push_back(value);
  });
  Cells ids = labels.cells();
  ids.names.clear();  // or the ids would be a column of the nodes
  ids.header_is_guessed = false;
  edges.nodes = Table(std::move(ids));
  return Table(std::move(edges));
}

}  // namespace netprox
