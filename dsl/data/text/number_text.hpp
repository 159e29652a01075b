#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace netprox {

/// 2^53: below it, a double holds every whole number.
inline constexpr double exact_whole_limit = 9007199254740992.0;

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
/// Of ASCII.
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// A number as programs write it: "-1.5e3", "+2", "inf". Not NaN, nor one that overflows.
std::optional<double> parse_plain_number(std::string_view text);

/// Digits and nothing else.
std::optional<std::size_t> parse_count(std::string_view text);

/// What the numbers of a file prove about its decimal mark.
struct NumberEvidence {
  bool decimal_point = false;     ///< 1.5
  bool decimal_comma = false;     ///< 1,5
  bool thousands_points = false;  ///< 1.234,5
  bool thousands_commas = false;  ///< 1,234.5
  bool unclear_point = false;     ///< 1.234

  void observe(std::string_view text);
};

/// How the numbers of one file are read.
class NumberStyle {
 public:
  /// Takes whatever could be a number in some file.
  NumberStyle() = default;
  /// With the decimal mark that the user named.
  explicit NumberStyle(char decimal);
  NumberStyle(const NumberEvidence& evidence, char separator);
  /// The point is the decimal mark, and 1,234 is ambiguous.
  static NumberStyle of_programs() { return {NumberEvidence(), ','}; }

  /// Also takes a typographic minus, marks between thousands, "true" and "false".
  std::optional<double> parse(std::string_view text) const;
  /// Whether every number that programs write, such as 1.234, is read as they mean it.
  bool takes_plain_numbers() const { return point_ == Mark::decimal; }

 private:
  /// What the mark in 1,234 or 1.234 is.
  enum class Mark { decimal, thousands, unclear };

  char named_decimal_ = 0;
  Mark point_ = Mark::decimal;
  Mark comma_ = Mark::decimal;
};

/// Whether the text is "NaN", "n/a", "#DIV/0!" or the like.
bool marks_missing_value(std::string_view text);

/// What a message can add about text that was not taken as a number; often nothing.
std::string why_no_number(std::string_view text);

}  // namespace netprox
