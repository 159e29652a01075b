#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace netprox::elaborate {

/// Part of a text literal: plain text, then perhaps {name} or {name.member}.
struct TextPiece {
  std::string plain;
  std::string name;
  std::string member;
};

/// A stray brace is a Fault.
std::vector<TextPiece> text_pieces(std::string_view literal);

}  // namespace netprox::elaborate
