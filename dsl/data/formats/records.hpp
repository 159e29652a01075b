#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace netprox {

/// Separators with a meaning of their own: any run of spaces and tabs, and none at all.
inline constexpr char blanks = ' ';
inline constexpr char no_separator = '\n';

struct Field {
  std::string_view text;  ///< without the quotes and blanks around it
  bool is_quoted = false;
  /// Whether `text` is a number of up to 15 digits with no exponent, such as -12.5. Most cells of
  /// large files are, so their `value` is worked out while their end is sought.
  bool is_short_number = false;
  double value = 0;

  /// With each doubled quote made single.
  std::string unescaped() const;
};

/// One row of delimited text. It spans several lines where quotes hold a line break.
struct Record {
  std::vector<Field> fields;
  std::size_t line = 0;
  bool has_open_quote = false;

  /// The number of fields up to the last that is not empty.
  std::size_t extent() const;
};

/// Splits text into records. A copy goes on from the same place.
class RecordReader {
 public:
  RecordReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  /// Returns false at the end of the text.
  bool next(Record& record);
  void skip_line();
  std::string_view rest() const { return rest_; }
  char separator() const { return separator_; }

 private:
  bool is_padding(char c) const;
  bool ends_field(char c) const;
  void skip_padding();
  bool take_quoted(Record& record);
  bool take_short_numbers(Record& record);

  std::string_view rest_;
  char separator_;
  std::size_t line_ = 1;
};

/// Without the spaces, tabs and no-break spaces at its ends.
std::string_view trimmed(std::string_view text);

}  // namespace netprox
