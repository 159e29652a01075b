#include "dsl/elaborate/scope/warnings.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "dsl/data/text/text.hpp"
#include "dsl/syntax/suggest.hpp"

namespace netprox::elaborate {
namespace {

constexpr std::size_t most_candidates = 10'000;

std::string with_hint(const std::string& warning, const std::string& hint) {
  return hint.empty() ? warning : warning + "; " + hint;
}

std::string warning_of_id(const Network& network, const std::string& text) {
  const auto node = network.find(Id(std::string_view(text)));
  if (node && network.graph->id(*node) == text) {
    return {};
  }
  std::vector<std::string> ids;
  for (Index k = 0; k < std::min(network.graph->num_nodes(), most_candidates); ++k) {
    ids.push_back(network.graph->id(k));
  }
  return with_hint("no node has the id " + excerpt(text),
                   node ? fmt::format("did you mean '{}'?", network.graph->id(*node))
                        : syntax::did_you_mean(text, ids));
}

std::string warning_of_id(const Network& network, bool is_equality, double number) {
  if (is_equality) {
    const bool is_id = std::isfinite(number) && network.find(Id(number));
    return is_id ? "" : "no node has the id " + spell_number(number);
  }
  for (Index k = 0; network.ids && k < network.graph->num_nodes(); ++k) {
    if (std::isnan(network.id_number(k))) {
      return fmt::format("the id of {} is a name, which is neither above nor below a number",
                         network.graph->node_name(k));
    }
  }
  return {};
}

/// Cells that differ from `text` in letter case alone; or, if none has it, the nearest.
std::string warning_of_column(const Table& table, std::size_t column, const std::string& text) {
  std::set<std::string> seen;
  const std::string folded = fold_case(text);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto [cell, is_new] = seen.insert(table.text(row, column));
    if (is_new && *cell != text && fold_case(*cell) == folded) {
      return fmt::format("{} has {}, which is not equal to {}", table.where(row, column),
                         excerpt(*cell), excerpt(text));
    }
    if (seen.size() > most_candidates) {
      return {};
    }
  }
  const std::string hint =
      seen.contains(text) ? "" : syntax::did_you_mean(text, {seen.begin(), seen.end()});
  return hint.empty() ? "" : with_hint("no row has " + excerpt(text), hint);
}

std::string warning_of_text_cells(const Table& table, std::size_t column) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!table.is_number(row, column) && !table.is_empty(row, column)) {
      return fmt::format("{} has the text {}, which is equal to no number",
                         table.where(row, column), excerpt(table.text(row, column)));
    }
  }
  return {};
}

/// `subject` may be a node or a file's column, and `wanted` one number or text for all.
std::string warning_of(const Value& subject, bool is_equality, const Value& wanted,
                       const Network& network) {
  const auto* text = std::get_if<Text>(&wanted);
  const auto* array = std::get_if<Array>(&wanted);
  const bool is_text = text != nullptr && !text->number && is_equality;
  const bool is_number = array != nullptr && array->extent().is_scalar();
  if (is<Place>(subject) && is_text) {
    return warning_of_id(network, text->text);
  }
  if (is<Place>(subject) && is_number && array->members() == 0) {
    return warning_of_id(network, is_equality, *array->dense().of(0));
  }
  const auto* view = std::get_if<TableView>(&subject);
  if (view == nullptr || !is_equality || view->cols.size != 1 || view->table.all_numbers() ||
      view->table.file().empty()) {
    return {};
  }
  if (is_text) {
    return warning_of_column(view->table, view->cols.at(0, 0), text->text);
  }
  return is_number ? warning_of_text_cells(view->table, view->cols.at(0, 0)) : "";
}

/// Adds the texts that stand beside `name` in a comparison.
void collect_choices(const syntax::Expr& expr, const std::string& name,
                     std::vector<std::string>& choices) {
  const bool compares_it = expr.kind == syntax::Expr::Kind::relation &&
                           std::ranges::any_of(expr.operands, [&](const syntax::Expr& side) {
                             return side.kind == syntax::Expr::Kind::name && side.word == name;
                           });
  for (const syntax::Expr& operand : expr.operands) {
    if (compares_it && operand.kind == syntax::Expr::Kind::text) {
      choices.push_back(operand.word);
    }
    collect_choices(operand, name, choices);
  }
}

void collect_choices(const syntax::File& statements, const std::string& name,
                     std::vector<std::string>& choices) {
  for (const syntax::Statement& statement : statements) {
    if (statement.expr) {
      collect_choices(*statement.expr, name, choices);
    }
    collect_choices(statement.body, name, choices);
  }
}

}  // namespace

void review_comparison(const Value& a, std::string_view sign, const Value& b, std::size_t at,
                       Environment& environment) {
  if (!environment.is_first_review(at)) {
    return;
  }
  const bool is_equality = sign == "==" || sign == "!=";
  const std::string warning = warning_of(a, is_equality, b, environment.network) +
                              warning_of(b, is_equality, a, environment.network);
  if (!warning.empty()) {
    environment.warn(at, warning);
  }
}

void review_selection(const StatementMemory::KeyedRows& keyed, std::size_t column, std::size_t at,
                      Environment& environment) {
  if (!environment.is_first_review(at)) {
    return;
  }
  const Table& table = keyed.table;
  std::size_t first = table.rows();
  std::size_t unpicked = 0;
  for (const auto& [key, rows] : keyed.rows) {
    if (!environment.network.find(table.id(rows.front(), column))) {
      first = std::min(first, rows.front());
      unpicked += rows.size();
    }
  }
  if (unpicked > 0) {
    environment.warn(
        at, fmt::format("{} has {}, which is no node's id; no node selects {}",
                        table.where(first, column), excerpt(table.text(first, column)),
                        unpicked == 1 ? "that row" : fmt::format("{} such rows", unpicked)));
  }
}

void review_sum(const Costs& costs, std::size_t at, Environment& environment) {
  for (const Cost& cost : costs) {
    if (cost.is_of_matrix && !cost.function->is_separable() && !cost.function->is_set() &&
        environment.is_first_review(at)) {
      environment.warn(at, fmt::format("{0} gives one number for the whole matrix; for its sum "
                                       "over the rows, write sum({0}(M[r, :]) for r in 1:rows(M))",
                                       cost.function->name()));
    }
  }
}

void review_setting(const syntax::File& file, const syntax::Statement& param,
                    const std::string& typed, Environment& environment) {
  if (param.expr->kind != syntax::Expr::Kind::text) {
    return;
  }
  const auto& [name, span] = param.names[0];
  std::vector<std::string> choices{param.expr->word};
  collect_choices(file, name, choices);
  const std::string hint = syntax::did_you_mean(typed, choices);
  if (choices.size() > 1 && std::ranges::find(choices, typed) == choices.end() && !hint.empty()) {
    environment.warn(span.begin,
                     fmt::format("'{}' was set to {}, which it is never compared with; {}", name,
                                 excerpt(typed), hint));
  }
}

}  // namespace netprox::elaborate
