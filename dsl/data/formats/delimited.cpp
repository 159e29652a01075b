#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <netprox/error.hpp>

#include "dsl/data/formats/cell_text.hpp"
#include "dsl/data/formats/formats.hpp"
#include "dsl/data/formats/header.hpp"
#include "dsl/data/formats/header_warnings.hpp"
#include "dsl/data/formats/separator.hpp"
#include "dsl/data/text/number_text.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

std::string_view first_line(std::string_view text) { return text.substr(0, text.find('\n')); }

/// Drops Excel's "sep=;" line, heeding it, or a Markdown fence. Lines keep their numbers.
std::string_view without_wrapping(std::string_view text, ReadOptions& options) {
  const std::string_view first = first_line(text);
  const std::size_t quotes = first.starts_with('"') ? 1 : 0;
  if (first.substr(quotes).starts_with("sep=") && first.size() == 5 + 2 * quotes) {
    if (options.separator.empty()) {
      options.separator = first[4 + quotes];
    }
    return text.substr(first.size());
  }
  const std::size_t last = first.starts_with("```") ? text.rfind("\n```") : std::string_view::npos;
  if (last != std::string_view::npos &&
      text.find_first_not_of("` \n", last) == std::string_view::npos) {
    return text.substr(first.size(), last - first.size());
  }
  return text;
}

/// The style that all the numbers of a file show.
NumberStyle shown_style(RecordReader reader) {
  NumberEvidence evidence;
  for (Record record; reader.next(record);) {
    for (const Field& field : record.fields) {
      evidence.observe(field.text);
    }
  }
  return {evidence, reader.separator()};
}

/// Whether the field is a number with a comma, whose reading depends on the rest of the file.
bool has_number_comma(const Field& field) {
  return !field.is_short_number && !field.text.empty() && !is_letter(field.text.front()) &&
         field.text.find(',') != std::string_view::npos && NumberStyle().parse(field.text);
}

std::size_t count_lines(std::string_view text) {
  std::size_t lines = 1;
  for (std::size_t at = 0; (at = text.find('\n', at)) != std::string_view::npos; ++at) {
    ++lines;
  }
  return lines;
}

std::string separator_name(char separator) {
  return separator == '\t' ? "tabs" : separator == blanks ? "blanks" : excerpt({&separator, 1});
}

void check_record(const Record& record, const TableStart& start, const std::string& file) {
  const auto refuse = [&](const std::string& why) {
    throw Error(fmt::format("{}, line {}: {}", file, record.line, why));
  };
  if (record.has_open_quote) {
    refuse("a quote is not closed");
  }
  const Field& first = record.fields.front();
  if (!first.is_quoted && is_comment(first.text) &&
      (first.text.size() == 1 || (record.fields.size() == 1 && first.text[1] == ' '))) {
    refuse("comments may stand only above the data");
  }
  // Blanks cannot show which cell of a short row is missing.
  const char separator = start.data.separator();
  const std::size_t count = separator == blanks ? record.fields.size() : record.extent();
  if (count > start.width || (count < start.width && separator == blanks)) {
    refuse(fmt::format(
        "split at {}, this row has {} cell{}, but line {} has {}; {}", separator_name(separator),
        count, count == 1 ? "" : "s", start.line, start.width,
        separator == ',' ? R"(put quotes round text with a comma, or write decimal = ",")"
                         : "put quotes round text that holds the separator, or give 'separator'"));
  }
}

/// The empty rows that were skipped. One inside a table may be a row whose values were all missing.
class EmptyRows {
 public:
  void note(const Record& record, std::size_t rows_above) {
    // An empty line may set off the header; a row of separators does not.
    if (rows_above > 0 || record.fields.size() > 1) {
      first_line_ = count_ == 0 ? record.line : first_line_;
      in_last_gap_ = count_ > 0 && rows_above == last_gap_ ? in_last_gap_ + 1 : 1;
      last_gap_ = rows_above;
      ++count_;
    }
  }

  std::string warning(const Cells& cells) const {
    const std::size_t inside = count_ - (last_gap_ == cells.rows ? in_last_gap_ : 0);
    const bool is_double_spaced = cells.rows > 2 && inside + 1 == cells.rows &&
                                  cells.lines.of(1) == cells.lines.of(0) + 2 &&
                                  cells.lines.of(2) == cells.lines.of(0) + 4;
    if (inside == 0 || is_double_spaced) {
      return {};
    }
    return fmt::format(
        "{}, line {}: this empty row is skipped{}, so the rows below move up; remove it, or write "
        "NA in its cells if it is a row",
        cells.file, first_line_, inside == 1 ? "" : fmt::format(", with {} more", inside - 1));
  }

 private:
  std::size_t count_ = 0;
  std::size_t first_line_ = 0;
  std::size_t last_gap_ = 0;  ///< the rows of data above the last of them
  std::size_t in_last_gap_ = 0;
};

bool has_values(RecordReader rest) {
  for (Record record; rest.next(record);) {
    if (record.extent() > 0) {
      return true;
    }
  }
  return false;
}

/// With no style, numbers are read as programs write them, and one with a comma gives nothing.
std::optional<Cells> read_rows(const TableStart& start, const std::optional<NumberStyle>& given,
                               bool keeps_empty_rows, const std::string& file) {
  const NumberStyle style = given.value_or(NumberStyle::of_programs());
  Cells cells;
  cells.file = file;
  cells.is_text_file = true;
  cells.names = start.names;
  cells.cols = start.width;
  RecordReader reader = start.data;
  const std::size_t lines = count_lines(reader.rest());
  cells.values.reserve(std::min({lines * cells.cols, reader.rest().size() + 1, max_cells}));
  EmptyRows empty_rows;
  for (Record record; reader.next(record);) {
    const bool is_kept = keeps_empty_rows && record.fields.size() > 1 && has_values(reader);
    // In a single column, pandas writes "" for a missing value.
    if (record.extent() == 0 && !is_kept && (cells.cols > 1 || !record.fields.front().is_quoted)) {
      empty_rows.note(record, cells.rows);
      continue;
    }
    check_record(record, start, file);
    cells.lines.add(cells.rows++, record.line);
    check_table_size(cells.rows, cells.cols, file);
    record.fields.resize(cells.cols);
    if (!given && std::ranges::any_of(record.fields, has_number_comma)) {
      return std::nullopt;
    }
    add_cells(record.fields, style, cells);
  }
  if (std::string warning = empty_rows.warning(cells); !warning.empty()) {
    cells.warnings.push_back(std::move(warning));
  }
  return cells;
}

Cells read_cells(const TableStart& start, const std::optional<NumberStyle>& named,
                 bool keeps_empty_rows, const std::string& file) {
  std::optional<Cells> cells = read_rows(start, named, keeps_empty_rows, file);
  return cells ? std::move(*cells)
               : read_rows(start, shown_style(start.data), keeps_empty_rows, file).value();
}

/// The columns that have a name or a value; without a header, also the empty ones between them.
std::vector<std::size_t> used_columns(const Table& table) {
  std::vector<std::size_t> used;
  for (std::size_t col = 0; col < table.cols(); ++col) {
    bool is_used = !table.names().empty() && !table.names()[col].empty();
    for (std::size_t row = 0; !is_used && row < table.rows(); ++row) {
      is_used = !table.is_empty(row, col);
    }
    if (is_used) {
      while (table.names().empty() && !used.empty() && used.back() + 1 < col) {
        used.push_back(used.back() + 1);
      }
      used.push_back(col);
    }
  }
  return used;
}

/// Without the empty margins of a spreadsheet and the row labels of pandas and R.
Table without_margins(const Table& table) {
  const std::vector<std::size_t> used = used_columns(table);
  const auto is_unnamed = [&](std::size_t col) {
    return table.names()[col].empty() || table.names()[col].starts_with("Unnamed: 0");
  };
  std::size_t labels = 0;
  if (!table.names().empty() && used.size() > 1 && is_unnamed(used[0])) {
    // Each trip through pandas adds one.
    for (labels = 1; labels + 1 < used.size() && is_unnamed(used[labels]) &&
                     !table.names()[used[labels]].empty();) {
      ++labels;
    }
  }
  if (labels == 0) {
    return used.size() == table.cols() ? table : table.take_columns(used);
  }
  Cells cells = table.take_columns(std::span(used).subspan(labels)).cells();
  cells.row_labels = table.take_columns(std::span(used).first(1));
  return Table(std::move(cells));
}

/// pandas leaves each level of an index unnamed, and readr calls an unnamed column "...1".
Table with_warning_of_labels(const Table& table) {
  if (table.cols() < 2 || table.names().empty() ||
      !(table.names()[0].empty() || table.names()[0] == "...1")) {
    return table;
  }
  return with_warning(table,
                      table.file() +
                          ": a column in front with no name of its own is read as data, but may "
                          "label the rows; name it, or remove it");
}

bool has_sum_in_last_row(const Table& table) {
  const std::size_t last = table.rows() - 1;
  for (std::size_t col = 1; col < table.cols(); ++col) {
    double sum = 0;
    for (std::size_t row = 0; row < last; ++row) {
      sum += table.is_number(row, col) ? table.number(row, col) : 0;
    }
    if (table.is_number(last, col) &&
        std::abs(table.number(last, col) - sum) < 1e-3 * std::abs(sum)) {
      return true;
    }
  }
  return false;
}

/// A spreadsheet's sums would pass for one more node or observation. "All", pandas' word for them,
/// may well be a name, and so gets only a warning.
Table checked_for_totals(const Table& table) {
  constexpr std::array<std::string_view, 9> labels{
      "total", "totals", "total:", "grand total", "all", "sum", "summe", "gesamt", "totaal"};
  if (table.rows() < 3 || table.cols() < 2) {
    return table;
  }
  const std::string label = fold_case(table.text(table.rows() - 1, 0));
  if (std::ranges::find(labels, label) == labels.end() || !has_sum_in_last_row(table)) {
    return table;
  }
  const std::string message =
      table.where(table.rows() - 1) +
      ": this row totals those above it; remove it, or move it up if it is data";
  return label == "all" ? with_warning(table, message) : throw Error(message);
}

Table read_delimited(std::string_view text, const std::string& file, const ReadOptions& options,
                     const std::optional<NumberStyle>& style) {
  const Sample sample = split_sample(text, file, options);
  if (sample.empty()) {
    throw Error(file + " is empty: it has no row of data and no header");
  }
  const TableStart start = find_table(sample, options.header, file);
  Cells cells = read_cells(start, style, options.keeps_empty_rows, file);
  cells.header_is_guessed = !options.header && !cells.names.empty();
  cells.is_split_at_blanks = start.data.separator() == blanks;
  const std::span rows(std::ranges::find(sample, start.line, &SampleRow::line), sample.end());
  const bool may_have_header = !options.header && cells.names.empty();
  cells.header_warning = may_have_header ? warning_of_counted_header(rows, file) : "";
  for (const std::string& warning :
       {start.warning, cells.names.empty() ? warning_of_comments(text, rows[0], file) : "",
        may_have_header && cells.header_warning.empty() ? warning_of_numbered_header(rows, file)
                                                        : ""}) {
    if (!warning.empty()) {
      cells.warnings.push_back(warning);
    }
  }
  const Table table = with_warning_of_labels(without_margins(Table(std::move(cells))));
  return options.refuses_totals ? checked_for_totals(table) : table;
}

}  // namespace

Table parse_delimited(std::string_view text, const std::string& file, const ReadOptions& options) {
  if (!options.decimal.empty() && options.decimal != "." && options.decimal != ",") {
    throw Error(fmt::format(R"('decimal' must be "." or ","; found {})", excerpt(options.decimal)));
  }
  ReadOptions heeded = options;
  text = without_wrapping(text, heeded);
  return read_delimited(
      text, file, heeded,
      options.decimal.empty() ? std::nullopt : std::optional(NumberStyle(options.decimal[0])));
}

Table parse_sheet_text(std::string_view text, const std::string& file, std::optional<bool> header) {
  return read_delimited(text, file, {header, "tab", ""}, NumberStyle::of_programs());
}

}  // namespace netprox
