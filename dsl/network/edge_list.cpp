#include "dsl/network/edge_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <netprox/error.hpp>

#include "dsl/data/table/cells.hpp"
#include "dsl/data/table/id_numbers.hpp"
#include "dsl/data/text/text.hpp"
#include "dsl/network/adjacency.hpp"

namespace netprox {
namespace {

constexpr const char* how_to_name_ends = R"(name the ends, as in from = "COLUMN", to = "COLUMN")";

std::string list_title(const Table& edges) {
  return edges.file().empty() ? "'edges'" : edges.file();
}

bool is_whole(double value) { return value == std::trunc(value); }

bool could_be_id(const Table& table, std::size_t row, std::size_t col) {
  return table.is_number(row, col) ? is_whole(table.number(row, col)) : !table.is_empty(row, col);
}

bool has_name_among(const Table& table, std::size_t col,
                    std::initializer_list<std::string_view> names) {
  if (table.names().empty()) {
    return false;
  }
  std::string name = fold_case(table.names()[col]);
  std::erase_if(name, [](char c) { return c == ' ' || c == '_' || c == '.' || c == '-'; });
  return std::ranges::find(names, name) != names.end();
}

/// The columns called from and to, or the like. Of several such pairs, the one that is in front.
std::optional<EndColumns> columns_called_ends(const Table& edges) {
  std::vector<std::string> names = edges.names();
  std::ranges::transform(names, names.begin(), fold_case);
  const auto place = [&](const char* name) {
    return static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
  };
  std::optional<EndColumns> found;
  for (const auto& [from, to] : {std::pair{"from", "to"}, {"source", "target"}, {"src", "dst"}}) {
    const EndColumns cols{place(from), place(to)};
    if (std::ranges::max(cols) < names.size() &&
        (!found || std::ranges::min(cols) < std::min<std::size_t>(std::ranges::min(*found), 2))) {
      found = cols;
    }
  }
  return found;
}

/// Returns whether the names have settled the ends, with or without a warning.
bool choose_by_names(EdgeList& list, const EndHints& hints) {
  const std::optional<EndColumns> called = columns_called_ends(list.table);
  if (!called) {
    return false;
  }
  const std::vector<std::string>& names = list.table.names();
  const std::string& from = names[(*called)[0]];
  const std::string& to = names[(*called)[1]];
  const std::size_t in_front =
      std::ranges::count_if(*called, [](std::size_t col) { return col < 2; });
  const auto warning = [&](std::string_view how) {
    const EndColumns other = list.ends == *called ? EndColumns{0, 1} : *called;
    list.warnings.push_back(fmt::format(
        R"(the edges of {} run from {} to {}, {}; say so with from = "{}", to = "{}", or else )"
        R"(write from = "{}", to = "{}")",
        list_title(list.table), excerpt(names[list.ends[0]]), excerpt(names[list.ends[1]]), how,
        names[list.ends[0]], names[list.ends[1]], names[other[0]], names[other[1]]));
  };
  if (in_front == 2) {
    if (list.ends != *called) {
      warning("its first two columns in their order");
    }
  } else if (!hints.is_read || !(hints.is_read(from) || hints.is_read(to))) {
    list.ends = *called;
    if (in_front == 0) {
      warning("which are not its first two columns");
    }
  } else if (in_front == 1) {
    warning(fmt::format("its first two columns, since the problem reads {} or {} as data",
                        excerpt(from), excerpt(to)));
  } else {
    return false;
  }
  return true;
}

/// "" unless the table has the marks of an adjacency matrix.
std::string_view sign_of_adjacency(const Table& table) {
  if (has_same_labels_both_ways(table)) {
    return "with the same labels both ways";
  }
  // Two edges, such as 1 2 and 2 1, may well have the others.
  if (table.rows() != table.cols() || table.rows() < 3 || !table.all_numbers()) {
    return {};
  }
  std::size_t zeros = 0;
  while (zeros < table.rows() && table.number(zeros, zeros) == 0) {
    ++zeros;
  }
  return is_symmetric(table)     ? "that is symmetric"
         : zeros == table.rows() ? "with a zero diagonal"
                                 : "";
}

/// Ends in two rows, perhaps over a row of weights, with more columns than a list would have.
bool has_long_rows(const Table& table) {
  const bool has_names = !table.names().empty() && table.names()[0] != "0";
  if (table.rows() < 2 || table.rows() > 3 || table.cols() < table.rows() + 2 || has_names) {
    return false;
  }
  for (std::size_t col = 0; col < table.cols(); ++col) {
    if (!could_be_id(table, 0, col) || !could_be_id(table, 1, col)) {
      return false;
    }
  }
  return true;
}

/// Whether the first column has distinct cells, and the next two could be ids.
bool starts_with_distinct_cells(const Table& table) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.is_empty(row, 0) || !could_be_id(table, row, 1) || !could_be_id(table, row, 2)) {
      return false;
    }
  }
  IdNumbers ids(table.rows());
  ids.add(table, std::array<std::size_t, 1>{0});
  return ids.size() == table.rows();
}

/// Whether the second and third columns make a better graph than the first two. A tree that lists
/// each node's parent and a whole weight has distinct numbers in front too.
bool has_ends_after_first_column(const Table& table) {
  IdNumbers ids(2 * table.rows());
  const std::vector<Index> ends = ids.add(table, EndColumns{1, 2});
  const std::vector<Index> firsts = ids.look_up(table, std::array<std::size_t, 1>{0});
  std::vector<std::uint8_t> sides(ids.size());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (ends[2 * row] == ends[2 * row + 1]) {
      return false;
    }
    sides[ends[2 * row]] |= 1U;
    sides[ends[2 * row + 1]] |= 2U;
  }
  bool meets_second = false;
  for (const Index first : firsts) {
    meets_second = meets_second || (first != IdNumbers::none && (sides[first] & 1U) != 0);
  }
  // In most graphs more than a quarter of the nodes stand at both ends; weights and ids seldom do.
  const auto on_both_sides = static_cast<std::size_t>(std::ranges::count(sides, 3));
  // Edges and nodes that are both numbered share numbers; names are seldom shared.
  return 4 * on_both_sides >= ids.size() &&
         (!meets_second || (ids.size() < table.rows() && table.is_number(0, 0)));
}

/// Whether two neighbouring columns are named as a pair: u and v, bus0 and bus1, from_id and to_id.
bool are_named_as_pair(const Table& table, std::size_t first) {
  using Words = std::pair<std::string_view, std::string_view>;
  constexpr std::array<Words, 14> opposites{{{"u", "v"},
                                             {"i", "j"},
                                             {"a", "b"},
                                             {"0", "1"},
                                             {"1", "2"},
                                             {"f", "t"},
                                             {"from", "to"},
                                             {"source", "target"},
                                             {"src", "dst"},
                                             {"start", "end"},
                                             {"tail", "head"},
                                             {"init", "term"},
                                             {"origin", "destination"},
                                             {"origin", "dest"}}};
  const std::string name = fold_case(table.names()[first]);
  const std::string next = fold_case(table.names()[first + 1]);
  return std::ranges::any_of(opposites, [&](const Words& words) {
    const auto& [one, other] = words;
    return (name.starts_with(one) && next == std::string(other) + name.substr(one.size())) ||
           (name.ends_with(one) && next == name.substr(0, name.size() - one.size()).append(other));
  });
}

bool starts_with_own_id(const Table& table) {
  if (table.cols() < 3) {
    return false;
  }
  if (!table.names().empty() && are_named_as_pair(table, 1) && !are_named_as_pair(table, 0)) {
    return true;
  }
  if (table.rows() < 2 ||
      has_name_among(table, 2, {"weight", "w", "cost", "length", "capacity", "distance"}) ||
      has_name_among(table, 1, {"parent", "parentid", "to", "target", "next"}) ||
      !starts_with_distinct_cells(table)) {
    return false;
  }
  return has_name_among(table, 0,
                        {"edge", "edgeid", "link", "linkid", "line", "lineid", "arc", "arcid"}) ||
         (table.is_number(0, 0) &&
          has_name_among(table, 0,
                         {"id", "index", "no", "nr", "number", "row", "fid", "branch", "pipe"})) ||
         (table.rows() > 2 && has_ends_after_first_column(table));
}

/// networkx writes named ends between blanks, with no header, and the first two may not come again.
bool may_be_headed_by_an_edge(const Table& table) {
  return table.cells().header_is_guessed && table.cells().is_split_at_blanks && table.cols() == 2 &&
         table.rows() > 0 && !table.is_number(0, 0) && !table.is_number(0, 1) &&
         !are_named_as_pair(table, 0);
}

std::string warning_of_shape(const Table& table) {
  const std::string title = list_title(table);
  if (const std::string_view sign = sign_of_adjacency(table); !sign.empty()) {
    return fmt::format(
        "{} is read as a list with an edge in each row, but is a square matrix {}; write "
        "graph(adjacency = ...) for an adjacency matrix, or add from = 1, to = 2 for a list",
        title, sign);
  }
  if (has_long_rows(table)) {
    return fmt::format(
        "{} is {} x {}, and is read as one edge in each row; transpose it with ' if each column is "
        "an edge, or else add from = 1, to = 2",
        title, table.rows(), table.cols());
  }
  if (may_be_headed_by_an_edge(table)) {
    return fmt::format(
        "the first row of {} is read as a header, but may be an edge; say which with header = true "
        "or header = false",
        title);
  }
  if (starts_with_own_id(table)) {
    return fmt::format(
        "the first two columns of {} are read as the ends, but the first looks like the edges' own "
        "id or weight; {}",
        title,
        table.names().empty() ? "write from = 2, to = 3, or else from = 1, to = 2"
                              : how_to_name_ends);
  }
  return {};
}

/// Whether a square sparse matrix is symmetric, and its file lists both triangles.
bool lists_both_triangles(const Table& matrix, const Table& entries) {
  std::size_t off_diagonal = 0;
  const SparseMatrix& stored = *matrix.sparse();
  for (std::size_t row = 0; row < stored.rows; ++row) {
    for (Index k = stored.row_start[row]; k < stored.row_start[row + 1]; ++k) {
      off_diagonal += stored.columns[k] != row ? 1 : 0;
    }
  }
  return off_diagonal > 0 && entries.rows() >= off_diagonal && matrix.rows() == matrix.cols() &&
         is_symmetric(matrix);
}

}  // namespace

EdgeList edge_list(const Table& edges, const EndHints& hints, bool simple) {
  EdgeList list{edges.sparse() ? stored_entries(edges) : edges};
  if (list.table.rows() > 0 && list.table.cols() < 2) {
    throw Error(fmt::format("{} needs two columns, for the ends of each edge, but has {}{}",
                            list_title(list.table), list.table.cols(),
                            list.table.file().empty() ? "; write [[1, 2]] for one edge" : ""));
  }
  if (hints.named) {
    list.ends = *hints.named;
  } else if (edges.sparse()) {
    if (!simple && lists_both_triangles(edges, list.table)) {
      list.warnings.push_back(
          list_title(edges) +
          R"( is symmetric and stores both triangles, so each pair of nodes gets two edges; write )"
          R"(graph(adjacency = ...) for one, or add from = "from", to = "to" for both)");
    }
  } else if (!edges.cells().nodes && edges.cols() >= 2 && !choose_by_names(list, hints)) {
    if (std::string warning = warning_of_shape(edges); !warning.empty()) {
      list.warnings.push_back(std::move(warning));
    }
  }
  return list;
}

bool has_only_whole_numbers(const Table& table) {
  return std::ranges::all_of(table.cells().values, is_whole);
}

}  // namespace netprox
