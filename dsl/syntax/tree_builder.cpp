#include "dsl/syntax/tree_builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <netprox/error.hpp>
#include <utility>

#include "dsl/syntax/parser.hpp"
#include "dsl/syntax/suggest.hpp"

namespace netprox::syntax {
namespace {

const std::vector<std::string> top_keywords{"param", "data", "plugin", "network",
                                            "node",  "edge", "solve"};
const std::vector<std::string> block_keywords{"data", "var", "port", "cost", "subject"};
const std::vector<std::string> other_reserved{"where", "and", "or", "not", "inf", "true", "false"};

bool is_among(std::string_view word, const std::vector<std::string>& words) {
  return std::ranges::find(words, word) != words.end();
}

bool is_reserved(std::string_view word) {
  return is_among(word, top_keywords) || is_among(word, block_keywords) ||
         is_among(word, other_reserved);
}

bool is_word_byte(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
}

bool is_beyond_ascii(char c) { return static_cast<unsigned char>(c) >= 0x80; }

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

void TreeBuilder::attach_expression() {
  std::vector<Expr>& whole = open_.front().expr.operands;
  open_statements_.back().expr = std::move(whole.back());
  whole.clear();
}

void TreeBuilder::end_statement() {
  Statement statement = std::move(open_statements_.back());
  open_statements_.pop_back();
  (open_statements_.empty() ? file_ : open_statements_.back().body).push_back(std::move(statement));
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
  Expr& expr = open_.emplace_back().expr;
  expr.span = span(token);
  expr.word = token;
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

/// The word, run of non-ASCII characters or sign that starts where `token` does.
std::string_view TreeBuilder::next_token(std::string_view token) const {
  const std::string_view rest = std::string_view(source_.text()).substr(span(token).begin);
  if (rest.empty()) {
    return rest;
  }
  for (const auto belongs : {is_word_byte, is_beyond_ascii}) {
    if (belongs(rest[0])) {
      return rest.substr(0, std::ranges::find_if_not(rest, belongs) - rest.begin());
    }
  }
  return rest.substr(0, 1);
}

std::string TreeBuilder::hint_for(std::string_view found) const {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 10> hints{{
      {"=", "write == to compare or constrain"},
      {";", "statements need no separator; a matrix is written [[1, 2], [3, 4]]"},
      {"'", "text stands in double quotes"},
      {"&", "write 'and'"},
      {"|", "write 'or', or l1(x) or l2(x) for a norm"},
      {"!", "write 'not', or != for 'is not equal to'"},
      {"*", "write ^ for a power"},
      {"@", "write * for a matrix product"},
      {"%", "a comment starts with #"},
      {"/", "a comment starts with #"},
  }};
  for (const auto& [sign, hint] : hints) {
    if (found == sign) {
      return std::string(hint);
    }
  }
  if (!found.empty() && is_beyond_ascii(found[0])) {
    return "outside text and comments, only ASCII letters, digits, spaces and signs may be used";
  }
  return {};
}

void TreeBuilder::expected(std::string_view wanted, std::string_view token) const {
  const std::string_view found = next_token(token);
  fail(token, fmt::format("expected {}, found {}", wanted, describe(found)), hint_for(found));
}

void TreeBuilder::expected_statement(std::string_view token) const {
  const bool in_block = !open_statements_.empty();
  const std::string_view found = next_token(token);
  std::string hint = hint_for(found);
  if (in_block && (found.empty() || is_among(found, top_keywords))) {
    hint = fmt::format("the block that starts on line {} is not closed",
                       source_.line(open_statements_.back().keyword.begin));
  } else if (is_among(found, block_keywords)) {
    hint = fmt::format("'{}' belongs inside a node or edge block", found);
  } else if (hint.empty()) {
    hint = did_you_mean(found, in_block ? block_keywords : top_keywords);
  }
  const char* wanted = in_block ? "data, var, port, cost, subject to or '}'"
                                : "param, data, plugin, network, node, edge or solve";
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
