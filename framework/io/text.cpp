#include "framework/io/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace netprox {
namespace {

bool is_control(char character) { return static_cast<unsigned char>(character) < 0x20; }

/// Most ids and names are such, and stand as they are in any format.
bool is_word(std::string_view text) {
  return std::ranges::all_of(text, [](char c) {
    return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
  });
}

/// The length of the UTF-8 character at the start of `text`, or 0 where there is none.
std::size_t character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) {
    return 1;
  }
  const std::size_t length = lead < 0xC2 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (length == 0 || lead > 0xF4 || length > text.size()) {
    return 0;
  }
  char32_t code = lead & (0x7FU >> length);
  for (const char next : text.substr(1, length - 1)) {
    if ((next & 0xC0) != 0x80) {
      return 0;
    }
    code = code << 6 | (next & 0x3F);
  }
  const bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  const bool surrogate = code >= 0xD800 && code < 0xE000;
  return overlong || surrogate || code > 0x10FFFF ? 0 : length;
}

bool needs_apostrophe(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first == std::string_view::npos) {
    return false;
  }
  const bool formula = std::string_view("=+-@").find(text[first]) != std::string_view::npos;
  return text[0] == '\'' || (formula && !parse_number(text));
}

std::string spell_controls(std::string_view text, std::string_view kept) {
  std::string shown;
  for (const char character : valid_utf8(text)) {
    const bool steers = is_control(character) || character == '\x7F';
    if (steers && kept.find(character) == std::string_view::npos) {
      shown += fmt::format("\\x{:02x}", static_cast<int>(character));
    } else {
      shown += character;
    }
  }
  return shown;
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  double number = 0;
  const auto [stop, fault] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (fault != std::errc{} || stop != text.data() + text.size() || std::isnan(number)) {
    return std::nullopt;
  }
  return number;
}

std::optional<std::int64_t> parse_whole(std::string_view text) {
  const std::optional<double> number = parse_number(text);
  if (!number || *number != std::floor(*number) || std::abs(*number) > 0x1p53) {
    return std::nullopt;
  }
  return static_cast<std::int64_t>(*number);
}

std::string_view without_blanks(std::string_view text) {
  constexpr std::string_view blanks = " \t";
  const std::size_t first = text.find_first_not_of(blanks);
  return first == std::string_view::npos
             ? std::string_view{}
             : text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> pieces;
  while (true) {
    const std::size_t end = text.find(separator);
    pieces.emplace_back(without_blanks(text.substr(0, end)));
    if (end == std::string_view::npos) {
      return pieces;
    }
    text.remove_prefix(end + 1);
  }
}

std::string valid_utf8(std::string_view text) {
  if (std::ranges::all_of(text, [](char byte) { return (byte & 0x80) == 0; })) {
    return std::string(text);
  }
  std::string valid;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    valid += length == 0 ? std::string_view("\xEF\xBF\xBD") : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return valid;
}

void append_json_string(std::string& json, std::string_view text) {
  json += '"';
  for (const char character : valid_utf8(text)) {
    if (character == '"' || character == '\\') {
      json += {'\\', character};
    } else if (character == '\n') {
      json += "\\n";
    } else if (is_control(character)) {
      json += fmt::format("\\u{:04x}", static_cast<int>(character));
    } else {
      json += character;
    }
  }
  json += '"';
}

void write_json_string(Writer& out, std::string_view text) {
  if (is_word(text)) {
    out << '"' << text << '"';
    return;
  }
  std::string json;
  append_json_string(json, text);
  out << json;
}

std::string csv_cell(std::string_view text) {
  if (is_word(text)) {
    return std::string(text);
  }
  std::string cell = valid_utf8(text);
  if (needs_apostrophe(cell)) {
    cell.insert(0, 1, '\'');
  }
  // Spreadsheets may also split at semicolons, tabs and spaces; R takes # for a comment.
  if (cell.find_first_of(",\"\n\r;\t #") == std::string::npos) {
    return cell;
  }
  std::string quoted = "\"";
  for (const char character : cell) {
    quoted.append(character == '"' ? 2 : 1, character);
  }
  return quoted + '"';
}

std::string printable(std::string_view text) { return spell_controls(text, ""); }

std::string printable_lines(std::string_view text) { return spell_controls(text, "\n\t"); }

std::string shell_word(std::string_view text) {
  if (text.find_first_of(" \t\n!\"#$&'()*;<>?[\\]^`{|}~") == std::string_view::npos) {
    return std::string(text);
  }
  std::string word = "'";
  for (const char character : text) {
    word += character == '\'' ? std::string_view(R"('\'')") : std::string_view(&character, 1);
  }
  return word + '\'';
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string duration(double seconds) {
  if (seconds < 10) {
    return fmt::format("{:.{}f} s", seconds, seconds < 1 ? 3 : 1);
  }
  const long long whole = std::llround(seconds);
  if (whole < 120) {
    return fmt::format("{} s", whole);
  }
  return whole < 3600 ? fmt::format("{} min {} s", whole / 60, whole % 60)
                      : fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
}

}  // namespace netprox
