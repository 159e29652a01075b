#include "dsl/syntax/hints.hpp"

#include <fmt/core.h>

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
      {"%", "a comment starts with #; there is no remainder operator"},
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

/// For the words that start a statement in other languages.
std::string hint_for_word(std::string_view word) {
  static const std::vector<std::pair<std::vector<std::string>, const char*>> hints{
      {{"minimize", "minimise", "min", "objective"}, "write 'cost EXPR' in a node or edge block"},
      {{"maximize", "maximise", "max"}, "write 'cost' and the negative of what is to be largest"},
      {{"st", "constraint", "subject_to", "subjectto"}, "write 'subject to'"},
      {{"variable", "variables"}, "write 'var'"},
      {{"let", "const", "parameter"}, "write 'data' or 'param'"},
      {{"graph", "path", "ring", "star", "complete", "grid"}, "write 'network' before it"},
      {{"if", "else", "for", "foreach"}, "a block such as 'node i where COND { }' picks its nodes"},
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
    return "a range needs both ends, as in x[2:len(x)]";
  }
  if ((kind == Kind::var || kind == Kind::port) && token == ",") {
    return "a variable is a vector: for a matrix, write var X[6] and reshape(X, 2, 3)";
  }
  if (token == "=" && (kind == Kind::network || kind == Kind::cost || kind == Kind::plugin)) {
    return "the expression follows the keyword with no '='";
  }
  if (token == ":" && (kind == Kind::data || kind == Kind::param)) {
    return "a range can only be a subscript, as in x[2:5]";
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
  if (is_among(token, block_keywords())) {
    return fmt::format("'{}' belongs inside a node or edge block", token);
  }
  if (token == "where") {
    return "'where' belongs in the head of a block, before its '{'";
  }
  if (stop.rest.starts_with("s.t.")) {
    return "write 'subject to'";
  }
  if (goes_on && (previous->kind == Kind::var || previous->kind == Kind::port)) {
    if (token == "<" || token == ">" || token == "=") {
      return "bounds and values go in a constraint, such as 'subject to x >= 0'";
    }
    if (token == "(") {
      return "a size stands in square brackets, as in var x[3]";
    }
    if (is_name && last_sign(stop.before) == ',') {
      return "each variable needs a statement of its own";
    }
  }
  if (std::string hint = hint_for_sign(stop); !hint.empty()) {
    return hint;
  }
  if (!goes_on && is_name && after.starts_with('=') && !after.starts_with("==")) {
    return fmt::format("write 'data {} = ...' to name a constant", shortened(token));
  }
  std::string hint = hint_for_word(token);
  hint = hint.empty() ? did_you_mean(token, in_block ? block_keywords() : top_keywords()) : hint;
  if (hint.empty() && goes_on && lacks_operator(stop)) {
    return "an operator such as * may be missing before it";
  }
  if (hint.empty() && is_name && previous != nullptr && previous->kind == Kind::constraint) {
    return "each constraint needs a 'subject to' of its own";
  }
  return hint;
}

}  // namespace netprox::syntax
