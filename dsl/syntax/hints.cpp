#include "dsl/syntax/hints.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "dsl/syntax/source_file.hpp"
#include "dsl/syntax/suggest.hpp"
#include "dsl/syntax/words.hpp"

namespace netprox::syntax {
namespace {

using Kind = Statement::Kind;
using Hints = std::map<std::string_view, std::string_view>;

std::string look_up(const Hints& hints, std::string_view token) {
  const auto found = hints.find(token);
  return found == hints.end() ? "" : std::string(found->second);
}

/// The last character that is not blank; ' ' where there is none.
char last_sign(std::string_view text) {
  const std::size_t at = text.find_last_not_of(" \t");
  return at == std::string_view::npos ? ' ' : text[at];
}

std::string_view without_leading_blanks(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(" \t"), text.size()));
}

/// For the signs of other languages.
std::string hint_for_sign(Stop stop) {
  static const Hints hints{
      {"=", "write == to compare or constrain, and <= or >= for a bound"},
      {";", "statements need no separator; a matrix is written [[1, 2], [3, 4]]"},
      {"'", "text stands in double quotes"},
      {"&", "write 'and'"},
      {"|", "write 'or', or l1(x) or l2(x) for a norm"},
      {"!", "write 'not', or != for 'is not equal to'"},
      {"~", "write 'not', or != for 'is not equal to'"},
      {"@", "write * for a matrix product"},
      {"%", "write mod(a, b) for a remainder; a comment starts with #"},
      {"\\", "a statement may go on over several lines with no mark"},
      {"≤", "write <="},
      {"≥", "write >="},
      {"−", "write the plain minus sign -"},
      {"“", "write plain double quotes"},
  };
  const std::string_view token = leading_token(stop.rest);
  if (token == "*" && stop.before.ends_with('*')) {
    return "write ^ for a power";
  }
  if (token == "/" &&
      (stop.before.ends_with('/') || stop.rest.starts_with("//") || stop.rest.starts_with("/*"))) {
    return "a comment starts with #";
  }
  if (hints.contains(token)) {
    return look_up(hints, token);
  }
  const bool is_foreign =
      !token.empty() && static_cast<unsigned char>(token[0]) >= 0x80 && letter_size(token) == 0;
  return is_foreign ? "this character can only stand in text or in a comment" : "";
}

/// As in 2x, 2(x + 1) or [1 2].
bool lacks_operator(Stop stop) {
  const std::string_view token = leading_token(stop.rest);
  const char last = last_sign(stop.before);
  const bool follows_value = last == ')' || last == ']' || !leading_word({&last, 1}).empty();
  return follows_value && (token == "(" || (!leading_word(token).empty() && !is_reserved(token)));
}

/// For `for k = 1:n`, `for (i, j) in edges` and `for e(i, j) in edges`.
std::string hint_for_loop_head(Stop stop) {
  const std::size_t at = stop.before.rfind(" for ");
  if (at == std::string_view::npos) {
    return "";
  }
  const std::string_view head = without_leading_blanks(stop.before.substr(at + 5));
  if (!without_leading_blanks(head.substr(leading_word(head).size())).empty()) {
    return "";
  }
  static const Hints hints{
      {"=", "write 'for k in 1:n'"},
      {"(",
       "a loop has one name; for an edge's ends, write 'edge e(i, j) { let d = i.x - j.x }', and "
       "then e.d"},
  };
  return look_up(hints, leading_token(stop.rest));
}

/// For the words that start a statement in other languages.
std::string hint_for_word(std::string_view word) {
  static const std::vector<std::pair<std::vector<std::string>, const char*>> hints{
      {{"minimize", "minimise", "min", "objective"}, "write 'cost EXPR'"},
      {{"maximize", "maximise", "max"}, "write 'cost' and the negative of what is to be largest"},
      {{"st", "constraint", "subject_to", "subjectto"}, "write 'subject to'"},
      {{"variable", "variables"}, "write 'var'"},
      {{"const", "parameter"}, "write 'data' or 'param'"},
      {{"graph", "path", "ring", "star", "complete", "grid"}, "write 'network' before it"},
      {{"if", "else", "for", "foreach"},
       "write 'cost EXPR for k in 1:n if COND', or pick nodes with 'node i where COND { }'"},
  };
  const auto found =
      std::ranges::find_if(hints, [word](const auto& hint) { return is_among(word, hint.first); });
  return found == hints.end() ? "" : found->second;
}

}  // namespace

std::string hint_within(Kind kind, Stop stop) {
  const std::string_view token = leading_token(stop.rest);
  const char last = last_sign(stop.before);
  if (token == ":" ? last == '[' : last == ':' && (token == "]" || token == ",")) {
    return "a range needs both ends, as in x[2:end]";
  }
  if (std::string hint = hint_for_loop_head(stop); !hint.empty()) {
    return hint;
  }
  if ((token == ">" || token == "<") && last == token[0]) {
    return "for a semidefinite matrix, write 'cost psd(X)'";
  }
  if (token == "in") {
    return "each loop needs a 'for' of its own, as in x[a, b] for a in 1:n for b in 1:n";
  }
  if (token == "for") {
    return "a 'for' stands in square brackets, in a function's arguments, or after a cost or a "
           "constraint";
  }
  if (token == "=" && (kind == Kind::network || kind == Kind::cost || kind == Kind::plugin)) {
    return "the expression follows the keyword with no '='";
  }
  if (token == ":") {
    return "a range has no step; for every second k, write 'for k in 1:n if mod(k, 2) == 1'";
  }
  if (std::string hint = hint_for_sign(stop); !hint.empty()) {
    return hint;
  }
  if (kind == Kind::node || kind == Kind::edge) {
    return fmt::format("a block starts as '{0} {{' or as '{0} where COND {{'",
                       kind == Kind::node ? "node i" : "edge e(i, j)");
  }
  return lacks_operator(stop) ? "an operator or a comma may be missing before it" : "";
}

std::string hint_between(const Statement* previous, bool in_block, Stop stop) {
  const std::string_view token = leading_token(stop.rest);
  const std::string_view after = without_leading_blanks(stop.rest.substr(token.size()));
  const bool is_name = letter_size(token) != 0 && !is_reserved(token);
  const bool goes_on = previous != nullptr && last_sign(stop.before) != ' ';
  if (token == "port") {
    return "a port belongs inside a node block";
  }
  if (token == "in" || token == ":" || (token == "for" && goes_on)) {
    return hint_within(Kind::cost, stop);
  }
  if (token == "where") {
    return "'where' belongs in the head of a block, before its '{'";
  }
  if (stop.rest.starts_with("s.t.")) {
    return "write 'subject to'";
  }
  if (goes_on && (previous->kind == Kind::var || previous->kind == Kind::port) && token == "=") {
    return "write 'let x = ...' to name an expression, or 'subject to x == ...' to fix a variable";
  }
  if (std::string hint = hint_for_sign(stop); !hint.empty()) {
    return hint;
  }
  if (!goes_on && is_name && after.starts_with('=') && !after.starts_with("==")) {
    return fmt::format(
        "write 'data {0} = ...' to name a constant, or 'let {0} = ...' for any expression",
        shortened(token));
  }
  std::string hint = hint_for_word(token);
  std::vector<std::string> keywords = in_block ? block_keywords() : top_keywords();
  keywords.insert(keywords.end(), {"var", "let", "cost", "subject", "report"});
  hint = hint.empty() ? did_you_mean(token, keywords) : hint;
  if (hint.empty() && is_name && stop.before.ends_with('.')) {
    return "to reach one node, write a block such as 'node i where i == 1 { }'";
  }
  if (hint.empty() && goes_on && lacks_operator(stop)) {
    return "an operator such as * may be missing before it";
  }
  if (hint.empty() && is_name && previous != nullptr && previous->kind == Kind::constraint) {
    return "each constraint needs a 'subject to' of its own";
  }
  return hint;
}

}  // namespace netprox::syntax
