#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "framework/io/writer.hpp"

namespace netprox {

/// The number that the whole text spells. NaN is none.
std::optional<double> parse_number(std::string_view text);
/// The same for a whole number that a double holds exactly, such as "100" or "1e5".
std::optional<std::int64_t> parse_whole(std::string_view text);

/// Without the blanks around it.
std::string_view without_blanks(std::string_view text);
/// The pieces between separators, without the blanks around them.
std::vector<std::string> split(std::string_view text, char separator);

/// The text with U+FFFD for each byte that is not part of valid UTF-8.
std::string valid_utf8(std::string_view text);

/// A JSON string, quotes included.
void append_json_string(std::string& json, std::string_view text);
void write_json_string(Writer& out, std::string_view text);

/// A CSV cell, quoted where it must be. Text that a spreadsheet would run as a formula gets an
/// apostrophe in front, and so does text that starts with one: dropping it gives the text back.
std::string csv_cell(std::string_view text);

/// Text for one line of a terminal: control characters are spelt out.
std::string printable(std::string_view text);

/// The same for a message, whose line breaks and tabs stay.
std::string printable_lines(std::string_view text);

/// The text as one word of a shell command.
std::string shell_word(std::string_view text);

/// "1 node", "2 nodes".
std::string counted(std::uint64_t count, std::string_view noun);

/// "0.012 s", "42 s", "3 min 20 s", "2 h 5 min".
std::string duration(double seconds);

}  // namespace netprox
