#include "dsl/syntax/words.hpp"

#include <algorithm>

namespace netprox::syntax {
namespace {

bool is_beyond_ascii(char c) { return static_cast<unsigned char>(c) >= 0x80; }

bool is_two_byte_letter(unsigned code) {
  const bool is_latin = code >= 0xC0 && code <= 0x24F && code != 0xD7 && code != 0xF7;
  const bool is_micro = code == 0xB5;
  return is_latin || is_micro || (code >= 0x388 && code <= 0x4FF);
}

}  // namespace

const std::vector<std::string>& top_keywords() {
  static const std::vector<std::string> words{"param", "data", "plugin", "network",
                                              "node",  "edge", "solve"};
  return words;
}

const std::vector<std::string>& block_keywords() {
  static const std::vector<std::string> words{"data", "var", "port", "cost", "subject"};
  return words;
}

bool is_among(std::string_view word, const std::vector<std::string>& words) {
  return std::ranges::find(words, word) != words.end();
}

bool is_reserved(std::string_view word) {
  static const std::vector<std::string> others{"where", "and", "or", "not", "inf", "true", "false"};
  return is_among(word, top_keywords()) || is_among(word, block_keywords()) ||
         is_among(word, others);
}

std::size_t letter_size(std::string_view text) {
  if (text.empty()) {
    return 0;
  }
  const auto first = static_cast<unsigned char>(text[0]);
  if ((first >= 'a' && first <= 'z') || (first >= 'A' && first <= 'Z') || first == '_') {
    return 1;
  }
  if (text.size() < 2 || (first & 0xE0U) != 0xC0U) {
    return 0;
  }
  const auto second = static_cast<unsigned char>(text[1]);
  return is_two_byte_letter((first & 0x1FU) << 6U | (second & 0x3FU)) ? 2 : 0;
}

std::string_view leading_word(std::string_view text) {
  std::size_t size = 0;
  while (size < text.size()) {
    const std::size_t next =
        text[size] >= '0' && text[size] <= '9' ? 1 : letter_size(text.substr(size));
    if (next == 0) {
      break;
    }
    size += next;
  }
  return text.substr(0, size);
}

std::string_view leading_token(std::string_view text) {
  if (const std::string_view word = leading_word(text); !word.empty() || text.empty()) {
    return word;
  }
  const auto foreign = std::ranges::find_if_not(text, is_beyond_ascii) - text.begin();
  return text.substr(0, std::max<std::size_t>(foreign, 1));
}

}  // namespace netprox::syntax
