#include "dsl/data/formats/sample.hpp"

#include <algorithm>
#include <utility>

#include "dsl/data/text/number_text.hpp"

namespace netprox {
namespace {

constexpr std::size_t most_rows = 60;
constexpr std::size_t most_fields = 20'000;
constexpr std::size_t least_rows = 6;

/// Has a letter, and is neither a time, an overlarge number nor a mark of a missing value.
bool is_name(std::string_view text) {
  // Past ASCII, all but punctuation, currency signs (E2) and full-width digits (EF) count.
  const auto is_any_letter = [](unsigned char c) {
    return is_letter(static_cast<char>(c)) || (c >= 0xC3 && c != 0xE2 && c != 0xEF);
  };
  const bool is_time = is_digit(text.front()) && text.find(':') != std::string_view::npos;
  return std::ranges::any_of(text, is_any_letter) && !is_time && !marks_missing_value(text) &&
         why_no_number(text).empty();
}

void count_fields(SampleRow& row) {
  for (const Field& field : row.record.fields) {
    if (field.text.empty()) {
      continue;
    }
    ++row.filled;
    if (NumberStyle().parse(field.text)) {
      ++row.numbers;
    } else if (is_name(field.text)) {
      ++row.names;
    }
  }
}

/// Under a header, "#1,4" is a row of data and "# in metres" is not.
bool is_remark_under(const SampleRow& above, RecordReader reader) {
  Record record;
  reader.next(record);
  return record.fields.front().text.size() == 1 || record.fields.size() != above.width() ||
         (above.width() == 1 && record.fields.front().text.find(' ') == 1);
}

}  // namespace

bool SampleRow::has_number_at(std::size_t col) const {
  return col < width() && NumberStyle().parse(record.fields[col].text);
}

bool is_comment(std::string_view line) {
  line.remove_prefix(std::min(line.find_first_not_of(' '), line.size()));
  return (line.starts_with('#') || line.starts_with('%')) &&
         !marks_missing_value(line.substr(0, line.find_first_of(",;\t \n")));
}

Sample take_sample(std::string_view text, char separator) {
  Sample sample;
  RecordReader reader(text, separator);
  bool follows_gap = false;
  bool is_above_data = true;
  std::size_t fields = 0;
  while (!reader.rest().empty() && sample.size() < most_rows &&
         (fields < most_fields || sample.size() < least_rows)) {
    if (is_above_data && is_comment(reader.rest()) &&
        (sample.empty() || is_remark_under(sample.back(), reader))) {
      reader.skip_line();
      continue;
    }
    SampleRow row{reader, {}};
    reader.next(row.record);
    count_fields(row);
    if (row.filled == 0) {
      follows_gap = true;
      continue;
    }
    row.follows_gap = std::exchange(follows_gap, false);
    is_above_data = is_above_data && row.numbers == 0;
    fields += row.width();
    sample.push_back(std::move(row));
  }
  return sample;
}

}  // namespace netprox
