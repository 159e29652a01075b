#include "dsl/data/formats/separator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <netprox/error.hpp>
#include <span>

#include "dsl/data/formats/row_labels.hpp"
#include "dsl/data/text/number_text.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

char named_separator(const std::string& name) {
  if (name == "tab" || name == "\\t") {
    return '\t';
  }
  if (name.size() != 1 || name == "\"" || name == "." || name == "-" || is_digit(name[0])) {
    throw Error(fmt::format(
        R"('separator' must be one character, such as ",", ";" or " ", or "tab"; found {})",
        excerpt(name)));
  }
  return name[0];
}

char separator_of(const Sample& sample) { return sample.front().start.separator(); }

/// Whether the row has several fields, and not by a cut through quotes or through ",<tab>".
bool is_split(const SampleRow& row) {
  const auto halves = std::ranges::count_if(row.record.fields, [](const Field& field) {
    return !field.is_quoted && std::ranges::count(field.text, '"') % 2 == 1;
  });
  const Field& first = row.record.fields.front();
  return row.width() > 1 && halves < 2 && (first.is_quoted || !first.text.ends_with(','));
}

/// Titles stand at the top, so the lower half of the rows decides.
std::span<const SampleRow> lower_half(const Sample& sample) {
  return std::span(sample).subspan(sample.size() / 2);
}

bool splits_the_data(const Sample& sample) {
  const auto rows = lower_half(sample);
  const auto split = static_cast<std::size_t>(std::ranges::count_if(rows, is_split));
  const bool is_whole_header = separator_of(sample) != blanks && is_split(sample.front()) &&
                               std::ranges::any_of(rows, is_split);
  return is_whole_header || 2 * split > rows.size();
}

bool gives_only_numbers(const Sample& sample) {
  return std::ranges::all_of(lower_half(sample), &SampleRow::is_all_numbers);
}

bool is_rectangular(const Sample& sample) {
  return std::ranges::all_of(
      sample, [&](const SampleRow& row) { return row.width() == sample.front().width(); });
}

/// Blanks also stand inside the names of a single column, as in "town / Den Haag / New York".
bool is_column_of_names(const Sample& by_blanks) {
  if (short_header(by_blanks) == ShortHeader::yes) {
    return false;
  }
  const auto rows = lower_half(by_blanks);
  if (std::ranges::any_of(rows, [](const SampleRow& row) { return row.width() == 1; })) {
    return rows.front().numbers == 0;
  }
  return by_blanks.size() > 1 && by_blanks[0].width() == 1 && !by_blanks[1].follows_gap &&
         !by_blanks[1].record.fields[0].is_quoted &&
         (by_blanks[1].numbers > 0 || rows.back().numbers == 0);
}

/// In "town level / Köln 1,5" blanks split the header too, and cut no number in two.
bool beats_commas(const Sample& by_blanks, const Sample& by_commas) {
  const SampleRow& last = by_blanks.back();
  return separator_of(by_commas) == ',' && !is_split(by_commas.front()) &&
         is_rectangular(by_blanks) && is_split(last) &&
         last.numbers >= std::max<std::size_t>(by_commas.back().numbers, 1);
}

/// Of the separators that split the data, in order of preference.
Sample best_of(std::vector<Sample> candidates) {
  if (const auto found = std::ranges::find_if(candidates, gives_only_numbers);
      found != candidates.end()) {
    return std::move(*found);
  }
  if (!candidates.empty() && separator_of(candidates.back()) == blanks &&
      (candidates.size() > 1 ? !beats_commas(candidates.back(), candidates.front())
                             : is_column_of_names(candidates.back()))) {
    candidates.pop_back();
  }
  if (candidates.empty()) {
    return {};
  }
  // In "id,tags / 1,a;b" only the comma splits the header too.
  const auto found = is_split(candidates.front().front())
                         ? candidates.begin()
                         : std::ranges::find_if(candidates, is_rectangular);
  return std::move(found == candidates.end() ? candidates.front() : *found);
}

/// "level / 1,5 / 2,25" is a column with decimal commas, or a title over two columns.
/// Rows without a comma speak for the former, and an empty row after the name for the latter.
/// With no name, only numbers such as -0,5, 3,05, -2,7183 and long fractions raise the question.
bool has_decimal_commas(const Sample& by_commas, const Sample& whole, const std::string& file) {
  const auto top = std::ranges::find_if(whole, &SampleRow::is_all_numbers);
  if (top == whole.end() ||
      !std::all_of(top, whole.end(), [](const SampleRow& row) { return row.is_all_numbers(); })) {
    return false;
  }
  const auto text = [](const SampleRow& row) { return row.record.fields.front().text; };
  const auto has_comma = [&](const SampleRow& row) {
    return text(row).find(',') != std::string_view::npos;
  };
  const auto first = std::find_if(top, whole.end(), has_comma);
  if (first == whole.end() || by_commas.back().width() > 2 || first->record.fields[0].is_quoted ||
      (top != whole.begin() && has_comma(*std::prev(top)))) {
    return false;
  }
  if (std::any_of(top, whole.end(),
                  [&](const SampleRow& row) { return text(row).starts_with("-0,"); })) {
    return true;
  }
  const auto is_padded = [](std::string_view digits) {
    return digits.size() > 1 && digits[0] == '0' && is_digit(digits[1]);
  };
  const auto pads_only_second = [&](const SampleRow& row) {
    return !is_padded(text(row)) && is_padded(text(row).substr(text(row).find(',') + 1));
  };
  const auto looks_like_fraction = [&](const SampleRow& row) {
    const std::size_t comma = text(row).find(',');
    const std::size_t digits = comma == std::string_view::npos ? 0 : text(row).size() - comma - 1;
    return pads_only_second(row) || digits >= 12 || (digits >= 4 && text(row).starts_with('-'));
  };
  const bool is_named = top != whole.begin() && !top->follows_gap;
  if (!is_named &&
      (std::count_if(top, whole.end(), looks_like_fraction) < 2 ||
       std::any_of(top, whole.end(), [&](const SampleRow& row) { return is_padded(text(row)); }))) {
    return false;
  }
  if (!std::all_of(top, whole.end(), has_comma)) {
    return true;
  }
  throw Error(fmt::format(
      R"({}, line {}: {} may be one number or two; say which with decimal = "," or separator = ",")",
      file, first->record.line, excerpt(text(*first))));
}

}  // namespace

Sample split_sample(std::string_view text, const std::string& file, const ReadOptions& options) {
  if (!options.separator.empty()) {
    return take_sample(text, named_separator(options.separator));
  }
  Sample whole = take_sample(text, no_separator);
  if (whole.empty()) {
    return whole;
  }
  // Whole lines tell which separators are worth a try.
  const std::string_view head =
      text.substr(0, text.find('\n', text.size() - whole.back().start.rest().size()));
  std::vector<Sample> candidates;
  for (const char separator : {'\t', ';', ',', '|', blanks}) {
    if (head.find_first_of(separator == blanks ? " \t" : std::string(1, separator)) ==
        std::string_view::npos) {
      continue;
    }
    Sample sample = take_sample(text, separator);
    if (sample.empty()) {
      return sample;
    }
    if (separator == ',') {
      const bool is_decimal_mark = options.decimal.empty()
                                       ? has_decimal_commas(sample, whole, file)
                                       : options.decimal == "," && head.find('"') == head.npos;
      if (is_decimal_mark || (options.decimal == "," && gives_only_numbers(whole))) {
        continue;
      }
    }
    if (splits_the_data(sample)) {
      candidates.push_back(std::move(sample));
    }
  }
  Sample best = best_of(std::move(candidates));
  return best.empty() ? whole : best;
}

}  // namespace netprox
