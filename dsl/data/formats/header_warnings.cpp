#include "dsl/data/formats/header_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "dsl/data/formats/lines.hpp"
#include "dsl/data/formats/row_labels.hpp"
#include "dsl/data/text/number_text.hpp"

namespace netprox {
namespace {

/// Many a column starts with 0. It is ambiguous only where pandas would have spelt it 0.0 as it
/// does the others, or where whole numbers neither count up from it nor come near it again.
bool stands_out_from(std::span<const SampleRow> below) {
  const auto is_fraction = [](const SampleRow& row) {
    return row.text(0).find_first_of(".,e") != std::string_view::npos;
  };
  const auto count = [](const SampleRow& row) { return parse_count(row.text(0)).value_or(0); };
  return std::ranges::all_of(below, is_fraction) ||
         (std::ranges::all_of(below, [&](const SampleRow& row) { return count(row) > 1; }) &&
          !std::ranges::is_sorted(below, {}, count));
}

bool looks_like_row(std::string_view comment, const SampleRow& first) {
  Record record;
  RecordReader(comment, first.start.separator()).next(record);
  const std::string_view lead = record.fields[0].text;
  if (record.fields.size() != first.width() || lead.size() < 2 || lead[1] == ' ' ||
      lead[1] == lead[0]) {
    return false;
  }
  record.fields[0].text.remove_prefix(1);
  for (std::size_t col = first.width() == 1 ? 0 : 1; col < first.width(); ++col) {
    if (NumberStyle().parse(record.fields[col].text).has_value() != first.has_number_at(col)) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::string warning_of_counted_header(std::span<const SampleRow> rows, const std::string& file) {
  const SampleRow& top = rows[0];
  const auto below = rows.subspan(1);
  const auto is_the_same = [](const SampleRow& row) { return counts_columns(row, 0); };
  if (below.empty() || top.filled != top.width() || !counts_columns(top, 0) ||
      (top.width() == 1 ? !stands_out_from(below) : std::ranges::any_of(below, is_the_same))) {
    return {};
  }
  return fmt::format(
      "{}, line {}: {} is read as data, but may be the header that pandas gives to columns with no "
      "name; say which with header = false or header = true",
      file, top.record.line,
      top.width() == 1   ? "0"
      : top.width() == 2 ? "0, 1"
                         : "0, 1, 2, ...");
}

std::string warning_of_numbered_header(std::span<const SampleRow> rows, const std::string& file) {
  constexpr std::size_t telling_cells = 6;  // fewer may all have a fraction by chance
  const std::vector<Field>& top = rows[0].record.fields;
  const auto below = rows.subspan(1);
  const auto all_below = [&](const auto& holds) {
    return !below.empty() && std::ranges::all_of(below, [&](const SampleRow& row) {
      return std::ranges::all_of(row.record.fields, holds);
    });
  };
  const auto count = [](const Field& field) { return parse_count(field.text); };
  const bool is_alone_quoted = std::ranges::all_of(top, &Field::is_quoted) &&
                               all_below([](const Field& field) { return !field.is_quoted; });
  const bool is_alone_whole =
      top.size() > 1 && top.size() * below.size() >= telling_cells && count(top[0]) &&
      std::ranges::adjacent_find(top, std::greater_equal<>(), count) == top.end() &&
      all_below([](const Field& field) {
        return field.text.find_first_of(".,") != std::string_view::npos;
      });
  if (!rows[0].is_all_numbers() || !(is_alone_quoted || is_alone_whole)) {
    return {};
  }
  return fmt::format(
      "{}, line {}: this row is read as data, but may be a header, since only its numbers are {}; "
      "say which with header = false or header = true",
      file, rows[0].line(), is_alone_quoted ? "quoted" : "whole");
}

std::string warning_of_comments(std::string_view text, const SampleRow& first,
                                const std::string& file) {
  for (Lines lines(text, file); lines.next() && lines.number() < first.record.line;) {
    if (is_comment(lines.text()) && looks_like_row(lines.text(), first)) {
      return lines.where() +
             " is skipped as a comment, but looks like a row; if it is one, put quotes round its "
             "first cell, and else a blank after its mark";
    }
  }
  return {};
}

}  // namespace netprox
