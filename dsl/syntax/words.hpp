#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace netprox::syntax {

/// The words that start a statement at the top of a file, and in a block.
const std::vector<std::string>& top_keywords();
const std::vector<std::string>& block_keywords();

bool is_among(std::string_view word, const std::vector<std::string>& words);
bool is_reserved(std::string_view word);

/// The bytes of the letter that `text` starts with, or 0. Letters are '_' and those of the Latin,
/// Greek and Cyrillic alphabets.
std::size_t letter_size(std::string_view text);

/// The letters and digits that `text` starts with.
std::string_view leading_word(std::string_view text);

/// The word, run of other non-ASCII characters, or sign that `text` starts with.
std::string_view leading_token(std::string_view text);

}  // namespace netprox::syntax
