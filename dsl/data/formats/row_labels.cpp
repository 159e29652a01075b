#include "dsl/data/formats/row_labels.hpp"

#include <algorithm>
#include <set>
#include <string>

#include "dsl/data/text/number_text.hpp"

namespace netprox {
namespace {

using SampleRows = std::span<const SampleRow>;

bool has_distinct_labels(SampleRows rows) {
  std::set<std::string_view> labels;
  return std::ranges::all_of(rows, [&](const SampleRow& row) {
    return !row.text(0).empty() && labels.insert(row.text(0)).second;
  });
}

bool labels_count_from(SampleRows rows, std::size_t first) {
  return std::ranges::all_of(
      rows, [&](const SampleRow& row) { return parse_count(row.text(0)) == first++; });
}

/// In "1 2 / 2 3 / 3 1" the labels may as well be the first ends of edges.
bool could_be_edges(SampleRows rows) {
  return std::ranges::all_of(rows, [&](const SampleRow& row) {
    const auto end = parse_count(row.text(1));
    return end && *end <= rows.size() + 1 && row.text(1) != row.text(0);
  });
}

/// In "x,1,5" the further cell is more likely the fraction of a number.
bool could_have_decimal_commas(SampleRows rows) {
  const auto has_point = [](const SampleRow& row) {
    return std::ranges::any_of(row.record.fields, [](const Field& field) {
      return field.text.find('.') != std::string_view::npos && parse_plain_number(field.text);
    });
  };
  return std::ranges::none_of(rows, has_point) && rows[0].numbers > 1;
}

bool has_bare_names(const SampleRow& row) {
  // Between blanks, what is not quoted has none, nor the marks of a sentence.
  const std::string_view marks = row.start.separator() == blanks ? ":,;!?" : ":";
  return row.names == row.width() &&
         std::ranges::none_of(row.record.fields, [&](const Field& field) {
           return field.text.find_first_of(marks) != std::string_view::npos ||
                  (row.width() == 1 && field.text.find(' ') != std::string_view::npos);
         });
}

ShortHeader unquoted_short_header(const SampleRow& top, SampleRows below) {
  const bool is_single = top.width() == 1;
  if (!has_bare_names(top) || (top.start.separator() == ',' && could_have_decimal_commas(below))) {
    return ShortHeader::no;
  }
  if (labels_count_from(below, 1) ||
      (top.start.rest().starts_with(' ') && labels_count_from(below, 0))) {
    const bool is_no_title =
        top.text(0) == "from" || top.text(0) == "source" || is_digit(top.text(0).back());
    return is_no_title || !could_be_edges(below) ? ShortHeader::yes
           : is_single                           ? ShortHeader::unlikely
                                                 : ShortHeader::likely;
  }
  if (std::ranges::all_of(
          below, [](const SampleRow& row) { return parse_count(row.text(0)).has_value(); })) {
    return is_single ? ShortHeader::no : ShortHeader::likely;
  }
  // A row of nothing but names is the true header, under a title.
  if (below.size() < 2 || below[0].numbers == 0 || below[0].has_number_at(0)) {
    return ShortHeader::no;
  }
  // In "town level / Den Haag 1.5" a name may have been cut in two.
  const bool may_be_cut = top.start.separator() != '\t' && !below[0].has_number_at(1);
  return may_be_cut ? ShortHeader::likely : ShortHeader::yes;
}

}  // namespace

bool counts_columns(const SampleRow& row, std::size_t first) {
  for (std::size_t col = first; col < row.record.extent(); ++col) {
    if (row.text(col) != std::to_string(col - first)) {
      return false;
    }
  }
  return row.record.extent() > first;
}

bool repeats_row_labels(SampleRows rows, std::size_t first) {
  std::set<std::string_view> unmet;
  for (std::size_t col = first; col < rows[0].width(); ++col) {
    if (rows[0].text(col).empty() || !unmet.insert(rows[0].text(col)).second) {
      return false;
    }
  }
  return rows.size() > 2 && std::ranges::all_of(rows.subspan(1), [&](const SampleRow& row) {
           return unmet.erase(row.text(0)) == 1;
         });
}

ShortHeader short_header(SampleRows rows) {
  const SampleRow& top = rows[0];
  const SampleRows below = rows.subspan(1);
  const auto is_one_wider = [&](const SampleRow& row) { return row.width() == top.width() + 1; };
  if (below.empty() || below[0].follows_gap || !std::ranges::all_of(below, is_one_wider)) {
    return ShortHeader::no;
  }
  const auto starts_quoted = [](const SampleRow& row) { return row.record.fields[0].is_quoted; };
  if (std::ranges::all_of(rows, starts_quoted) && below[0].text(0) != top.text(0) &&
      (below[0].has_number_at(0) || top.filled > 1 || below[0].has_number_at(1))) {
    return ShortHeader::yes;
  }
  const auto ends_empty = [](const SampleRow& row) {
    return row.record.fields.back().text.empty();
  };
  if (!has_distinct_labels(below) || std::ranges::all_of(below, ends_empty)) {
    return ShortHeader::no;
  }
  const bool is_from_pandas = top.start.rest().starts_with(' ') && counts_columns(top, 0);
  return is_from_pandas || repeats_row_labels(rows, 0) ? ShortHeader::yes
                                                       : unquoted_short_header(top, below);
}

}  // namespace netprox
