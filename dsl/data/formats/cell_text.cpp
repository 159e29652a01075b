#include "dsl/data/formats/cell_text.hpp"

#include <algorithm>
#include <cmath>

namespace netprox {
namespace {

/// Whether spell_number gives back these digits, which have no exponent and are not too many.
bool is_shortest(std::string_view text, double value) {
  const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
  const bool is_padded = digits.size() > 1 && digits[0] == '0' && digits[1] != '.';
  if (is_padded || digits.back() == '.' || (value < 1e-4 && value > -1e-4)) {
    return text == "0";
  }
  return digits.back() != '0' || digits.find('.') == std::string_view::npos;
}

/// Whether a number may be an id that spell_number would spell differently. Long fractions are
/// measurements, and keeping their text would cost several times their own memory.
bool needs_spelling(const Field& field, double value) {
  constexpr std::size_t longest_id = 16;
  const std::string_view text = field.text;
  if (text.size() > longest_id) {
    return value == std::trunc(value);
  }
  const auto is_bare = [&] {
    const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
    return digits.size() < longest_id && is_digit(digits[0]) &&
           std::ranges::all_of(
               digits, [](char c) { return is_digit(c) || c == '.'; }) &&
           parse_plain_number(text) == value;
  };
  return !(field.is_short_number ? field.value == value : is_bare()) || !is_shortest(text, value);
}

void add_cell(const Field& field, const NumberStyle& style, Cells& cells) {
  const std::optional<double> value =
      field.is_short_number && style.takes_plain_numbers() ? field.value : style.parse(field.text);
  if (field.is_quoted && field.text.find('"') != std::string_view::npos) {
    cells.spellings.add(cells.values.size(), field.unescaped());
  } else if (value ? needs_spelling(field, *value) : !field.text.empty()) {
    cells.spellings.add(cells.values.size(), field.text);
  }
  cells.values.push_back(value.value_or(no_number));
}

}  // namespace

void add_cells(std::span<const Field> fields, const NumberStyle& style, Cells& cells) {
  for (const Field& field : fields) {
    add_cell(field, style, cells);
  }
}

}  // namespace netprox
