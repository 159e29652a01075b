#include "dsl/data/formats/header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <netprox/error.hpp>
#include <span>

#include "dsl/data/formats/row_labels.hpp"
#include "dsl/data/text/number_text.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

using Rows = std::span<const SampleRow>;

bool omits_label_column(Rows rows) { return short_header(rows) >= ShortHeader::likely; }

/// Whether the first row is all names, one of which stands over nothing but numbers.
bool is_clear_header(Rows rows) {
  if (rows.size() < 2 || rows[0].names != rows[0].filled) {
    return false;
  }
  const Rows below = rows.subspan(1);
  for (std::size_t col = 0; col < rows[0].width(); ++col) {
    if (!rows[0].text(col).empty() && std::ranges::all_of(below, [col](const SampleRow& row) {
          return row.has_number_at(col);
        })) {
      return std::ranges::all_of(
          below, [&](const SampleRow& row) { return row.record.extent() <= rows[0].width(); });
    }
  }
  return false;
}

bool reads_like_prose(const SampleRow& row) {
  return row.numbers > 0 || row.start.separator() == blanks ||
         std::ranges::any_of(row.record.fields, [](const Field& field) {
           return field.text.find(' ') != std::string_view::npos;
         });
}

/// How many rows stand above a clear header without being rows of its table.
std::size_t rows_above_header(Rows rows) {
  for (std::size_t at = 1; at + 1 < rows.size(); ++at) {
    if (rows[at - 1].names == 0 && rows[at - 1].filled > 1) {
      break;
    }
    const SampleRow& header = rows[at];
    const bool is_set_off = header.follows_gap && !rows[at + 1].follows_gap;
    const auto is_foreign = [&](const SampleRow& row) {
      return row.filled < header.filled || row.width() != header.width() ||
             (is_set_off && reads_like_prose(row));
    };
    if (is_clear_header(rows.subspan(at)) && std::ranges::all_of(rows.first(at), is_foreign)) {
      return at;
    }
  }
  return 0;
}

bool is_title(Rows rows) {
  if (rows.size() < 2 || rows[0].names == 0) {
    return false;
  }
  const SampleRow& next = rows[1];
  const Rows below = rows.subspan(1);
  if (rows[0].filled == 1) {
    const auto widest = std::ranges::max(below, {}, &SampleRow::filled).filled;
    // pandas heads a single column with ",name".
    const bool heads_series =
        rows[0].record.extent() == 2 && next.record.extent() <= 2 && !next.text(0).empty();
    const bool is_set_off = next.follows_gap && next.names == next.filled && rows.size() > 2 &&
                            !rows[2].follows_gap && reads_like_prose(rows[0]);
    const auto words = [](const SampleRow& row) {
      return std::ranges::count(row.text(0), ' ') + 1;
    };
    const bool is_over_name = words(rows[0]) >= 3 && words(next) < 3 && is_clear_header(below);
    return (widest > 1 && !heads_series) || is_set_off || is_over_name;
  }
  const bool is_set_off = next.follows_gap && (rows.size() == 2 || !rows[2].follows_gap);
  return is_set_off && (next.names == next.filled || next.is_all_numbers()) &&
         rows[0].width() != next.width() && reads_like_prose(rows[0]) &&
         std::ranges::all_of(below,
                             [&](const SampleRow& row) { return row.width() == next.width(); });
}

/// In "1.5kg,2,3" or "about 1.5,2,3" the one name is more likely a slip in a row of numbers.
const Field* spoilt_number(const SampleRow& row) {
  if (row.names != 1 || row.numbers == 0) {
    return nullptr;
  }
  const auto found = std::ranges::find_if(row.record.fields, [](const Field& field) {
    const std::string_view text = field.text;
    const std::size_t digit = text.find_first_of("0123456789");
    return digit != std::string_view::npos && !NumberStyle().parse(text) &&
           (digit == 0 || text[digit - 1] == '-' || text[digit - 1] == '.' ||
            text.find('.', digit) != std::string_view::npos);
  });
  return found == row.record.fields.end() ? nullptr : &*found;
}

bool guess_header(Rows rows, const std::string& file) {
  const SampleRow& top = rows[0];
  if (const Field* slip = spoilt_number(top)) {
    throw Error(fmt::format(
        "{}, line {}: {} stands among numbers; mend it, or say whether this row is a header with "
        "header = true or header = false",
        file, top.record.line, excerpt(slip->text)));
  }
  // Labels that are numbers show by the empty corner above those of the rows.
  return top.names > 0 || omits_label_column(rows) ||
         (top.text(0).empty() && rows.size() > 1 && !rows[1].text(0).empty() &&
          (counts_columns(top, 1) || repeats_row_labels(rows, 1)));
}

std::string warning_of_short_header(Rows rows, const std::string& file) {
  const ShortHeader guess = short_header(rows);
  if (guess == ShortHeader::no || guess == ShortHeader::yes) {
    return {};
  }
  return fmt::format(
      "{}, line {}: this row is one cell short, and is read as {}; put # before a title, or give "
      "header = true for a header over row labels, as R writes them",
      file, rows[0].line(),
      guess == ShortHeader::likely ? "a header, with the first column as row labels" : "a title");
}

/// pandas heads a series whose index has several unnamed levels with ",,name".
std::string warning_of_title(Rows rows, const std::string& file) {
  if (rows[0].filled != 1 || rows[0].record.extent() != rows[1].record.extent() ||
      !rows[1].has_number_at(rows[0].record.extent() - 1)) {
    return {};
  }
  return fmt::format(
      "{}, line {}: this row is read as a title, but may be a header over columns that label the "
      "rows; name each column, or put # before a title",
      file, rows[0].line());
}

}  // namespace

TableStart find_table(const Sample& sample, std::optional<bool> has_header,
                      const std::string& file) {
  Rows rows = sample;
  const auto is_short_header = [&] {
    return short_header(rows) >= (has_header ? ShortHeader::unlikely : ShortHeader::likely);
  };
  std::string warning;
  if (has_header.value_or(true)) {
    rows = rows.subspan(is_short_header() ? 0 : rows_above_header(rows));
    while (true) {
      warning = has_header || !warning.empty() ? warning : warning_of_short_header(rows, file);
      if (is_short_header() || !is_title(rows)) {
        break;
      }
      warning = warning.empty() ? warning_of_title(rows, file) : warning;
      rows = rows.subspan(1);
    }
  }
  const SampleRow& top = rows[0];
  TableStart start{top.start, {}, top.width(), top.record.line, warning};
  if (has_header ? !*has_header : !guess_header(rows, file)) {
    return start;
  }
  if (top.record.has_open_quote) {
    throw Error(fmt::format("{}, line {}: a quote is not closed", file, top.record.line));
  }
  start.names.resize(is_short_header() ? 1 : 0);
  for (const Field& field : top.record.fields) {
    start.names.push_back(field.unescaped());
  }
  start.width = start.names.size();
  Record header;
  start.data.next(header);
  // Comments may follow the header.
  const std::size_t data_size = rows.size() > 1 ? rows[1].start.rest().size() : 0;
  for (RecordReader ahead = start.data; ahead.rest().size() > data_size;) {
    const bool skips = is_comment(ahead.rest());
    ahead.skip_line();
    start.data = skips ? ahead : start.data;
  }
  return start;
}

}  // namespace netprox
