#include "dsl/elaborate/older_form.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "dsl/data/text/text.hpp"
#include "dsl/syntax/words.hpp"
#include "framework/support/bytes.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Expr;
using syntax::Statement;

/// What an expression is made of, as bits.
using Makeup = unsigned;
constexpr Makeup of_summand = 1;
constexpr Makeup of_variable = 2;

class SummandReview {
 public:
  explicit SummandReview(Environment& environment) : environment_(environment) {}

  void read(const Statement& statement) {
    const Makeup makeup = statement.expr ? of(*statement.expr) : 0;
    if (statement.kind == Statement::Kind::var || statement.kind == Statement::Kind::port) {
      names_[statement.names[0].text] = of_variable;
    } else if (statement.kind == Statement::Kind::data || statement.kind == Statement::Kind::let) {
      names_[statement.names[0].text] = makeup;
    }
    std::ranges::for_each(statement.body, [&](const Statement& inner) { read(inner); });
  }

 private:
  Makeup of(const Expr& expr) {
    Makeup all = 0;
    std::size_t summands = 0;
    bool divides = false;
    for (const Expr& operand : expr.operands) {
      const Makeup part = of(operand);
      all |= part;
      summands += part == of_summand ? 1 : 0;
      divides = divides || (part == of_summand && operand.lead.text.ends_with('/'));
    }
    const bool is_call = expr.kind == Expr::Kind::call;
    if (expr.kind == Expr::Kind::name) {
      return names_[expr.word];
    }
    if (is_call && syntax::is_among(expr.word, {"share", "rows", "cols", "len"})) {
      return expr.word == "share" ? of_summand : 0;
    }
    const bool bends =
        expr.kind == Expr::Kind::power || expr.kind == Expr::Kind::relation ||
        (is_call &&
         !syntax::is_among(expr.word, {"drop", "hcat", "stack", "sum", "mean", "dot", "reshape",
                                       "diff", "cumsum", "diag", "trace", "select"}));
    const bool multiplies = expr.kind == Expr::Kind::product || (is_call && expr.word == "dot");
    if ((bends && all == of_summand) || (multiplies && (summands > 1 || divides))) {
      environment_.warn(
          expr.span.begin,
          "this is not linear in the node's summand of a shared table, so the nodes' values do not "
          "add up to that of the whole table; joint(...) works it out on the cells themselves");
      return all & of_variable;
    }
    return all;
  }

  Environment& environment_;
  std::map<std::string, Makeup> names_;
};

/// The labelled variables that an edge ties whole to the same one at its other end, each with that
/// term's place.
std::map<std::string, Source> whole_ties(const Shape& shape) {
  std::map<std::string, Source> tied;
  for (const Term& term : shape.terms) {
    const bool is_tie =
        term.kind == Term::Kind::equality || (term.function && term.function->gives_equalities());
    const std::set<Index> used(term.map.columns.begin(), term.map.columns.end());
    std::map<std::string, int> ends;
    Index first = 0;
    for (const Variable& variable : shape.variables) {
      const auto last = static_cast<Index>(first + shape.entries(variable));
      const bool is_whole =
          std::distance(used.lower_bound(first), used.lower_bound(last)) == last - first;
      if (is_tie && is_whole && !variable.is_port && ++ends[variable.name] == 2) {
        tied.emplace(variable.name, term.source);
      }
      first = last;
    }
  }
  return tied;
}

}  // namespace

void review_summands(const syntax::File& file, Environment& environment) {
  SummandReview review(environment);
  std::ranges::for_each(file, [&](const Statement& statement) { review.read(statement); });
}

void review_labels(const Problem& problem, Environment& environment) {
  // Two different lists of a rank are enough to tell.
  std::map<std::string, std::set<std::string>> lists;
  ByteWriter out;
  for (const Shape& shape : problem.node_shapes) {
    for (const Variable& variable : shape.variables) {
      const std::string labels = fold_case(fmt::format("{}", fmt::join(variable.labels, ", ")));
      if (!labels.empty() && lists[variable.name].size() < 2 &&
          lists[variable.name].insert(labels).second) {
        out << variable.name << labels;
      }
    }
  }
  for (const std::string& bytes : environment.transport.all_gather(out.bytes())) {
    for (ByteReader in(bytes); !in.at_end();) {
      std::set<std::string>& known = lists[in.read<std::string>()];
      known.insert(in.read<std::string>());
    }
  }
  std::erase_if(lists, [](const auto& list) { return list.second.size() < 2; });
  for (std::size_t s = 0; s < problem.edge_shapes.size() && !lists.empty(); ++s) {
    for (const auto& [name, source] : whole_ties(problem.edge_shapes[s])) {
      if (lists.erase(name) > 0) {
        environment.warnings.push_back(
            fmt::format("{}:{}:{}: this ties the entries of '{}' by position, but they stand for "
                        "other columns at some nodes; joint(...) matches columns by name",
                        source.file, source.line, source.column, name));
      }
    }
  }
}

}  // namespace netprox::elaborate
