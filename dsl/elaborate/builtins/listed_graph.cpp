#include "dsl/elaborate/builtins/listed_graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "dsl/data/table/cells.hpp"
#include "dsl/data/text/text.hpp"
#include "dsl/network/adjacency.hpp"
#include "dsl/syntax/parser.hpp"

namespace netprox::elaborate {
namespace {

/// Looks through a problem for e.COLUMN, where e names an edge.
class EdgeColumnSearch {
 public:
  explicit EdgeColumnSearch(const std::string& column) : column_(fold_case(column)) {}

  bool finds(const syntax::File& statements, std::set<std::string> edges = {}) const {
    return std::ranges::any_of(statements, [&](const syntax::Statement& statement) {
      std::set<std::string> inside = edges;
      if (statement.kind == syntax::Statement::Kind::edge) {
        inside.insert(statement.names[0].text);
      }
      return (statement.expr && finds(*statement.expr, inside)) || finds(statement.body, inside);
    });
  }

 private:
  using Kind = syntax::Expr::Kind;

  bool finds(const syntax::Expr& expr, const std::set<std::string>& edges) const {
    const std::vector<syntax::Expr>& parts = expr.operands;
    if (expr.kind == Kind::postfix && parts[0].kind == Kind::name &&
        edges.contains(parts[0].word) && parts[1].kind == Kind::member &&
        fold_case(parts[1].word) == column_) {
      return true;
    }
    if (expr.kind == Kind::text) {
      return std::ranges::any_of(edges, [&](const std::string& edge) {
        return fold_case(expr.word).find(fmt::format("{{{}.{}}}", fold_case(edge), column_)) !=
               std::string::npos;
      });
    }
    std::set<std::string> inside = edges;
    for (const syntax::Expr& part : parts) {
      if (part.kind == Kind::loop && part.operands[0].word.ends_with("edges")) {
        inside.insert(part.word);
      }
    }
    return std::ranges::any_of(parts,
                               [&](const syntax::Expr& part) { return finds(part, inside); });
  }

  std::string column_;
};

/// A sparse matrix that was worked out stays sparse, as one from a file does.
Table as_matrix(const Value& value) {
  const auto* array = std::get_if<Array>(&value);
  if (array == nullptr || !array->is_sparse()) {
    return as_table(value);
  }
  const Sparse sparse = array->sparse();
  const Numbers values = sparse.values().uniform();
  Cells cells;
  cells.rows = array->extent().rows;
  cells.cols = array->extent().cols;
  cells.sparse = SparseMatrix{cells.rows,
                              cells.cols,
                              sparse.row_start(),
                              sparse.columns(),
                              {values.all().begin(), values.all().end()}};
  return Table(std::move(cells));
}

std::size_t end_column(const Table& edges, const Value& given, const std::string& argument) {
  // A sparse matrix is read as the list of its entries.
  const TableView view(edges.sparse() ? Table::of_numbers(0, 3, {}, {"from", "to", "weight"})
                                      : edges);
  if (const auto* text = std::get_if<Text>(&given);
      text != nullptr && (!text->number || view.table.find_column(text->text))) {
    return view.column(text->text);
  }
  const double number = as_number(given, argument);
  if (!(number >= 1 && number <= static_cast<double>(view.table.cols())) ||
      number != std::trunc(number)) {
    fail(fmt::format("{} must be a column's name, or its number from 1 to {}", argument,
                     view.table.cols()));
  }
  return static_cast<std::size_t>(number) - 1;
}

std::optional<EndColumns> named_ends(const Call& call, const Table& edges) {
  const Value* from = call.find("from");
  const Value* to = call.find("to");
  if (from == nullptr && to == nullptr) {
    return std::nullopt;
  }
  if (from == nullptr || to == nullptr || call.find("adjacency") != nullptr) {
    fail("'from' and 'to' go together, and with 'edges'",
         R"(write graph(edges = E, from = "COLUMN", to = "COLUMN"))");
  }
  const EndColumns ends{end_column(edges, *from, "'from'"), end_column(edges, *to, "'to'")};
  if (ends[0] == ends[1]) {
    fail("'from' and 'to' name the same column");
  }
  return ends;
}

}  // namespace

Value listed_graph(const Call& call) {
  const Value* edges = call.find("edges", 0);
  const Value* nodes = call.find("nodes", 1);
  const Value* adjacency = call.find("adjacency");
  if ((edges == nullptr) == (adjacency == nullptr)) {
    fail(edges == nullptr ? "graph needs the argument 'edges', or 'adjacency'"
                          : "graph takes 'edges' or 'adjacency', not both",
         edges == nullptr ? "write edges = [] for a graph with none" : "");
  }
  for (const Value* given : {edges, nodes, adjacency}) {
    if (given != nullptr && is<Text>(*given)) {
      fail("expected a table, found " + describe(*given), "write read(\"FILE\") to load a file");
    }
  }
  Environment& environment = call.environment;
  const Table given = edges != nullptr ? as_table(*edges) : as_matrix(*adjacency);
  const auto node_table = nodes == nullptr ? std::nullopt : std::optional(as_table(*nodes));
  const auto is_read = [&](const std::string& column) {
    return EdgeColumnSearch(column).finds(syntax::parse(environment.source));
  };
  Network network =
      graph_network(edges != nullptr ? given : edges_of_adjacency(given, node_table), node_table,
                    call.flag("simple"), {named_ends(call, given), is_read});
  // The shape of an adjacency matrix, or a list of whole numbers, settles what `read` warned of.
  if (const std::string& settled = given.cells().header_warning;
      !settled.empty() && (adjacency != nullptr || has_only_whole_numbers(given))) {
    std::erase_if(environment.warnings,
                  [&](const std::string& warning) { return warning.ends_with(settled); });
  }
  for (const std::string& warning : std::exchange(network.warnings, {})) {
    environment.warn(call.expr.span.begin, warning);
  }
  return network;
}

}  // namespace netprox::elaborate
