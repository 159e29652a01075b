#include "dsl/syntax/tree_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <netprox/error.hpp>
#include <utility>

#include "dsl/syntax/parser.hpp"
#include "dsl/syntax/words.hpp"

namespace netprox::syntax {
namespace {

std::string describe(std::string_view token) {
  if (token.empty()) {
    return "the end of the file";
  }
  if (static_cast<unsigned char>(token[0]) < 0x20 || token[0] == 0x7F) {
    return fmt::format("the control character {}", static_cast<int>(token[0]));
  }
  return fmt::format("{}'{}'", is_reserved(token) ? "the reserved word " : "", shortened(token));
}

/// The content of a text literal, where "" stands for a quote.
std::string unquoted(std::string_view literal) {
  std::string text;
  for (std::size_t k = 1; k + 1 < literal.size(); k += literal[k] == '"' ? 2 : 1) {
    text += literal[k];
  }
  return text;
}

}  // namespace

Span TreeBuilder::span(std::string_view token) const {
  const auto begin = static_cast<std::size_t>(token.data() - source_.text().data());
  return {begin, begin + token.size()};
}

void TreeBuilder::begin_statement(Statement::Kind kind, std::string_view token) {
  Statement& statement = open_statements_.emplace_back();
  statement.kind = kind;
  statement.keyword = span(token);
}

void TreeBuilder::define(std::string_view token) {
  if (is_reserved(token)) {
    expected("a name", token);
  }
  open_statements_.back().names.push_back({std::string(token), span(token)});
}

std::string_view TreeBuilder::token_at(Span span) const {
  return std::string_view(source_.text()).substr(span.begin, span.end - span.begin);
}

Expr TreeBuilder::take_expression() {
  return std::move(std::exchange(open_.front().expr.operands, {}).back());
}

void TreeBuilder::attach_expression() { open_statements_.back().expr = take_expression(); }

void TreeBuilder::declare() {
  Expr whole = take_expression();
  const bool has_bounds = whole.kind == Expr::Kind::relation;
  Expr& subject = has_bounds ? whole.operands[whole.operands.size() == 3 ? 1 : 0] : whole;
  const bool has_sizes = subject.kind == Expr::Kind::postfix && subject.operands.size() == 2 &&
                         subject.operands[1].kind == Expr::Kind::subscripts;
  const Expr& name = has_sizes ? subject.operands[0] : subject;
  if (name.kind != Expr::Kind::name || (has_bounds && whole.operands.size() > 3)) {
    fail(token_at(name.span),
         fmt::format("expected a name, found '{}'", shortened(token_at(name.span))),
         name.kind == Expr::Kind::call ? "a size stands in square brackets, as in var x[3]"
                                       : "write var x, var x[n] >= 0 or var 0 <= x[n] <= 1");
  }
  Statement& open = open_statements_.back();
  File& siblings = open_statements_.size() == 1 ? file_ : open_statements_.front().body;
  // Statements are told apart by where they start.
  const Span start = open.names.empty() ? open.keyword : whole.span;
  open.names = {{name.word, name.span}};
  siblings.push_back({open.kind, start, open.names, std::nullopt, {}});
  if (has_sizes) {
    const Expr& sizes = siblings.back().expr.emplace(subject.operands[1]);
    if (sizes.operands.empty() || sizes.operands.size() > 2 ||
        std::ranges::any_of(sizes.operands, [](const Expr& size) {
          return size.kind == Expr::Kind::range || size.kind == Expr::Kind::everything;
        })) {
      fail(token_at(sizes.span), "expected one size, or the numbers of rows and columns",
           "write var x[n] or var X[r, c]");
    }
    subject.kind = Expr::Kind::name;
    subject.word = open.names[0].text;
    subject.operands.clear();
  }
  if (has_bounds) {
    const Span sign = whole.operands[1].lead.span;
    siblings.push_back({Statement::Kind::bound, sign, {}, std::move(whole), {}});
  }
}

void TreeBuilder::end_statement() {
  Statement statement = std::move(open_statements_.back());
  open_statements_.pop_back();
  if (statement.kind != Statement::Kind::var && statement.kind != Statement::Kind::port) {
    (open_statements_.empty() ? file_ : open_statements_.back().body)
        .push_back(std::move(statement));
  }
}

double TreeBuilder::to_number(std::string_view token) const {
  double number = 0;
  if (std::from_chars(token.data(), token.data() + token.size(), number).ec != std::errc()) {
    fail(token, fmt::format("the number {} is out of range", shortened(token)),
         "numbers reach from about 1e-308 to 1e308; write inf for no bound");
  }
  return number;
}

void TreeBuilder::leaf(Expr::Kind kind, std::string_view token) {
  Expr expr;
  expr.kind = kind;
  expr.span = span(token);
  if (kind == Expr::Kind::number) {
    expr.number = to_number(token);
  } else if (kind == Expr::Kind::text) {
    expr.word = unquoted(token);
  } else if (kind == Expr::Kind::member || !is_reserved(token)) {
    expr.word = token;
  } else if (token == "true" || token == "false" || token == "inf") {
    expr.kind = Expr::Kind::number;
    expr.number = token == "inf" ? to_number(token) : static_cast<double>(token == "true");
  } else {
    expected("an expression", token);
  }
  finish(std::move(expr));
}

void TreeBuilder::lead(std::string_view token) {
  open_.back().next_lead = {std::string(token), span(token)};
}

void TreeBuilder::open(std::string_view token) {
  open_.push_back({{}, {}, allows_ranges()});
  open_.back().expr.span = span(token);
  open_.back().expr.word = token;
}

void TreeBuilder::open_loop(std::string_view name) {
  if (is_reserved(name)) {
    expected("a name", name);
  }
  open(name);
}

void TreeBuilder::close(Expr::Kind kind, std::string_view token) {
  Expr expr = std::move(open_.back().expr);
  open_.pop_back();
  expr.kind = kind;
  expr.span.end = token.empty() ? expr.operands.back().span.end : span(token).end;
  finish(std::move(expr));
}

void TreeBuilder::close_chain(Expr::Kind kind) {
  if (open_.back().expr.operands.size() > 1) {
    close(kind, {});
    return;
  }
  Expr only = std::move(open_.back().expr.operands.front());
  open_.pop_back();
  finish(std::move(only));
}

void TreeBuilder::close_parentheses(std::string_view token) {
  Expr& parentheses = open_.back().expr;
  parentheses.operands.front().span = {parentheses.span.begin, span(token).end};
  close_chain(Expr::Kind::list);
}

void TreeBuilder::finish(Expr expr) {
  expr.lead = std::exchange(open_.back().next_lead, {});
  open_.back().expr.operands.push_back(std::move(expr));
}

void TreeBuilder::descend(std::string_view token) {
  if (++depth_ > max_nesting) {
    fail(token, fmt::format("brackets and operators nest beyond the limit of {}", max_nesting),
         "name the inner part with 'data'");
  }
}

Stop TreeBuilder::stop_at(std::string_view token) const {
  const std::string_view text = source_.text();
  const std::string_view before = text.substr(0, span(token).begin);
  return {before.substr(before.rfind('\n') + 1), text.substr(before.size())};
}

void TreeBuilder::expected(std::string_view wanted, std::string_view token) const {
  const Stop stop = stop_at(token);
  fail(token, fmt::format("expected {}, found {}", wanted, describe(leading_token(stop.rest))),
       hint_within(open_statements_.back().kind, stop));
}

void TreeBuilder::expected_statement(std::string_view token) const {
  const bool in_block = !open_statements_.empty();
  const File& done = in_block ? open_statements_.back().body : file_;
  const Stop stop = stop_at(token);
  const std::string_view found = leading_token(stop.rest);
  std::string hint = hint_between(done.empty() ? nullptr : &done.back(), in_block, stop);
  if (in_block && (found.empty() || is_among(found, top_keywords()))) {
    hint = found == "param" ? "a param belongs at the top of the file, outside any block"
                            : fmt::format("the block that starts on line {} is not closed",
                                          source_.line(open_statements_.back().keyword.begin));
  }
  const char* wanted = in_block ? "data, var, port, let, cost, subject to, report or '}'"
                                : "a statement, such as data, network, var, cost, node or edge";
  fail(token, fmt::format("expected {}, found {}", wanted, describe(found)), hint);
}

void TreeBuilder::fail(std::string_view token, std::string_view message,
                       std::string_view hint) const {
  std::size_t offset = span(token).begin;
  if (offset == source_.text().size()) {
    // The end of the file is shown behind the last thing written.
    offset = source_.text().find_last_not_of(" \t\n") + 1;
  }
  throw Error(source_.error(offset, message, hint));
}

}  // namespace netprox::syntax
