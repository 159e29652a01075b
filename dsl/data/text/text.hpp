#pragma once

#include <span>
#include <string>
#include <string_view>

#include "framework/support/read_bytes.hpp"

namespace netprox {

/// Text as valid UTF-8, with no byte-order mark and "\n" for every line break (CRLF and CR too).
/// Takes UTF-8, UTF-16, UTF-32 and Windows-1252. Throws Error, naming `file`, for what is not text.
std::string decode_text(std::string bytes, const std::string& file);

/// Lower case, for Latin, Greek and Cyrillic letters in UTF-8.
std::string fold_case(std::string_view text);

/// Text in quotes for a message: on one line, and cut short where long.
std::string excerpt(std::string_view text);
/// The excerpts of the first few, between commas.
std::string excerpts(std::span<const std::string> texts);

/// A fault's message, with the warnings that may explain it as hints.
std::string with_hints(std::string fault, std::span<const std::string> warnings);

}  // namespace netprox
