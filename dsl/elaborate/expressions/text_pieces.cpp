#include "dsl/elaborate/expressions/text_pieces.hpp"

#include "dsl/elaborate/values/fault.hpp"
#include "dsl/syntax/words.hpp"

namespace netprox::elaborate {
namespace {

bool is_name(std::string_view word) { return !word.empty() && syntax::leading_word(word) == word; }

}  // namespace

std::vector<TextPiece> text_pieces(std::string_view literal) {
  std::vector<TextPiece> pieces(1);
  while (!literal.empty()) {
    const bool is_doubled = literal.starts_with("{{") || literal.starts_with("}}");
    if (is_doubled || (literal[0] != '{' && literal[0] != '}')) {
      pieces.back().plain += literal[0];
      literal.remove_prefix(is_doubled ? 2 : 1);
      continue;
    }
    const std::size_t close = literal.find('}');
    if (close == 0 || close == std::string_view::npos) {
      fail("this text has a brace with no partner", "write {{ and }} for the braces themselves");
    }
    const std::string_view inside = literal.substr(1, close - 1);
    const std::size_t dot = inside.find('.');
    TextPiece& piece = pieces.back();
    piece.name = inside.substr(0, dot);
    piece.member = dot == std::string_view::npos ? "" : inside.substr(dot + 1);
    if (!is_name(piece.name) || (dot != std::string_view::npos && !is_name(piece.member))) {
      fail("only a name can stand in braces in text, as in \"X{i}.csv\"",
           "name an expression with 'data' first; write {{ and }} for the braces themselves");
    }
    pieces.emplace_back();
    literal.remove_prefix(close + 1);
  }
  return pieces;
}

}  // namespace netprox::elaborate
