#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "dsl/data/formats/records.hpp"

namespace netprox {

/// One of the first rows of a text, with what the guesses about its layout need to know.
struct SampleRow {
  RecordReader start;  ///< reads this row next
  Record record;
  bool follows_gap = false;  ///< an empty row stands above it
  std::size_t filled = 0;    ///< fields that are not empty
  std::size_t numbers = 0;
  std::size_t names = 0;

  std::size_t width() const { return record.fields.size(); }
  std::size_t line() const { return record.line; }
  std::string_view text(std::size_t col) const { return record.fields[col].text; }
  bool is_all_numbers() const { return numbers == filled; }
  bool has_number_at(std::size_t col) const;
};

using Sample = std::vector<SampleRow>;

/// The first rows under one separator, without empty rows and the comments above them.
Sample take_sample(std::string_view text, char separator);

/// Whether the line that starts here is a comment, if it stands above the data.
bool is_comment(std::string_view line);

}  // namespace netprox
