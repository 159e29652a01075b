#include "dsl/data/text/number_text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

constexpr std::string_view typographic_minus = "\u2212";
constexpr std::array<std::string_view, 5> group_marks{"\u00A0", "\u202F", "\u2009", "'", "\u2019"};

bool skip(std::string_view& text, std::string_view prefix) {
  const bool found = text.starts_with(prefix);
  text.remove_prefix(found ? prefix.size() : 0);
  return found;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits =
      text.substr(0, std::ranges::find_if_not(text, is_digit) - text.begin());
  text.remove_prefix(digits.size());
  return digits;
}

struct Reading {
  double value = 0;
  bool has_fraction = false;
  bool has_groups = false;  ///< set apart by the one of point and comma that is not decimal
};

/// The text as a number with this decimal mark, and perhaps with marks between its thousands.
std::optional<Reading> read_with(std::string_view text, char decimal) {
  const bool is_negative = skip(text, "-") || skip(text, typographic_minus);
  if (!is_negative) {
    skip(text, "+");
  }
  Reading reading;
  std::string plain(take_digits(text));
  if (!plain.empty() && plain.size() <= 3 && plain[0] != '0') {
    const auto skip_mark = [&](std::string_view mark) { return skip(text, mark); };
    const std::string_view other = decimal == '.' ? "," : ".";
    reading.has_groups = text.starts_with(other);
    while (skip_mark(other) || std::ranges::any_of(group_marks, skip_mark)) {
      const std::string_view group = take_digits(text);
      if (group.size() != 3) {
        return std::nullopt;
      }
      plain += group;
    }
  }
  if (skip(text, {&decimal, 1})) {
    const std::string_view fraction = take_digits(text);
    if (fraction.empty() && decimal == ',') {
      return std::nullopt;
    }
    reading.has_fraction = true;
    (plain += '.') += fraction;
  }
  const bool has_exponent = text.starts_with('e') || text.starts_with('E');
  if (plain.empty() || (!text.empty() && (!has_exponent || reading.has_groups))) {
    return std::nullopt;
  }
  const auto value = parse_plain_number(plain += text);
  if (!value) {
    return std::nullopt;
  }
  reading.value = is_negative ? -*value : *value;
  return reading;
}

/// Whether a plain number, such as 1.234, could also be a whole one with a thousands point.
bool could_be_grouped(std::string_view text) {
  return text.size() >= 5 && text[text.size() - 4] == '.' && read_with(text, ',');
}

std::optional<double> parse_truth(std::string_view text) {
  if (text == "true" || text == "True" || text == "TRUE") {
    return 1;
  }
  if (text == "false" || text == "False" || text == "FALSE") {
    return 0;
  }
  return std::nullopt;
}

bool is_out_of_range(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc::result_out_of_range && end == text.data() + text.size();
}

}  // namespace

std::optional<double> parse_plain_number(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') {
    text.remove_prefix(1);
  }
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (end != text.data() + text.size() || std::isnan(value)) {
    return std::nullopt;
  }
  if (error == std::errc::result_out_of_range) {
    // The wider type tells a number too small for a double from one too large.
    long double wide = 0;
    const bool fits =
        std::from_chars(text.data(), text.data() + text.size(), wide).ec == std::errc();
    return fits && std::abs(wide) < 1 ? std::optional(static_cast<double>(wide)) : std::nullopt;
  }
  return error == std::errc() ? std::optional(value) : std::nullopt;
}

std::optional<std::size_t> parse_count(std::string_view text) {
  std::size_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value)
                                                                  : std::nullopt;
}

void NumberEvidence::observe(std::string_view text) {
  if (text.find_first_of(".,") == std::string_view::npos) {
    return;
  }
  const auto with_point = read_with(text, '.');
  const auto with_comma = read_with(text, ',');
  if (with_point && with_comma) {
    unclear_point = unclear_point || with_point->has_fraction;
  } else if (with_point && with_point->has_fraction) {
    decimal_point = true;
    thousands_commas = thousands_commas || with_point->has_groups;
  } else if (with_comma && with_comma->has_fraction) {
    decimal_comma = true;
    thousands_points = thousands_points || with_comma->has_groups;
  }
}

NumberStyle::NumberStyle(char decimal)
    : named_decimal_(decimal),
      point_(decimal == '.' ? Mark::decimal : Mark::thousands),
      comma_(decimal == ',' ? Mark::decimal : Mark::thousands) {}

NumberStyle::NumberStyle(const NumberEvidence& evidence, char separator) : comma_(Mark::unclear) {
  if (evidence.decimal_comma && evidence.decimal_point) {
    point_ = separator == ',' ? Mark::decimal : Mark::unclear;
  } else if (evidence.decimal_comma) {
    comma_ = Mark::decimal;
    point_ = evidence.thousands_points ? Mark::thousands : Mark::unclear;
  } else if (evidence.thousands_commas) {
    comma_ = Mark::thousands;
  } else if (separator == ';' && !evidence.decimal_point && !evidence.unclear_point) {
    comma_ = Mark::decimal;
  }
}

std::optional<double> NumberStyle::parse(std::string_view text) const {
  if (!text.empty() && is_letter(text.front())) {
    return text.front() == 'i' || text.front() == 'I' ? parse_plain_number(text)
                                                      : parse_truth(text);
  }
  if (const auto plain = parse_plain_number(text)) {
    const bool point_is_ambiguous = named_decimal_ == ','
                                        ? text.find('.') != std::string_view::npos
                                        : point_ != Mark::decimal && could_be_grouped(text);
    if (!point_is_ambiguous) {
      return plain;
    }
  }
  if (std::ranges::none_of(text, is_digit)) {
    return parse_truth(text);
  }
  auto with_point = named_decimal_ == ',' ? std::nullopt : read_with(text, '.');
  auto with_comma = named_decimal_ == '.' ? std::nullopt : read_with(text, ',');
  if (with_point && with_comma && with_point->has_fraction != with_comma->has_fraction) {
    const Mark mark = with_point->has_fraction ? point_ : comma_;
    if (mark == Mark::unclear) {
      return std::nullopt;
    }
    ((mark == Mark::decimal) == with_point->has_fraction ? with_comma : with_point).reset();
  }
  if (with_point) {
    return with_point->value;
  }
  // Without further proof, 192.168.100.200 is no number.
  if (with_comma && (with_comma->has_fraction || point_ == Mark::thousands)) {
    return with_comma->value;
  }
  return std::nullopt;
}

bool marks_missing_value(std::string_view text) {
  constexpr std::array<std::string_view, 16> marks{
      "nan",  "-nan",    "+nan",    "na",    "n/a",    "<na>",  "null",   "none",
      "#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#nv"};
  return text.size() <= 7 && std::ranges::find(marks, fold_case(text)) != marks.end();
}

std::string why_no_number(std::string_view text) {
  if (text.starts_with('=')) {
    return ", a formula with no saved result; open the file in a spreadsheet, and save it";
  }
  if (is_out_of_range(text)) {
    return ", which is out of range";
  }
  if (text.find_first_of(".,") != std::string_view::npos &&
      (read_with(text, '.') || read_with(text, ','))) {
    return R"(, whose decimal mark is in doubt; say which with decimal = "," or decimal = ".")";
  }
  return "";
}

}  // namespace netprox
