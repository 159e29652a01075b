#include "dsl/data/formats/records.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

#include "dsl/data/text/number_text.hpp"

namespace netprox {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }

/// Up to 15 digits and these powers are exact as doubles, so their quotient is correctly rounded.
constexpr std::array<double, 16> powers_of_ten{1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                               1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

/// Reads a short number from `at`, which is before `end`. Returns where it ends, or null.
const char* scan_short_number(const char* at, const char* end, double& value) {
  const bool is_negative = *at == '-';
  at += is_negative ? 1 : 0;
  std::uint64_t digits = 0;
  const auto take_run = [&] {
    const char* const first = at;
    for (; at != end && is_digit(*at); ++at) {
      digits = 10 * digits + static_cast<std::uint64_t>(*at - '0');
    }
    return static_cast<std::size_t>(at - first);
  };
  const std::size_t whole = take_run();
  std::size_t decimals = 0;
  if (at != end && *at == '.') {
    ++at;
    decimals = take_run();
  }
  if (whole == 0 || whole + decimals >= powers_of_ten.size()) {
    return nullptr;
  }
  value = static_cast<double>(static_cast<std::int64_t>(digits)) / powers_of_ten[decimals];
  value *= is_negative ? -1 : 1;
  return at;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view no_break_space = "\u00A0";
  while (!text.empty() && (is_blank(text.front()) || text.starts_with(no_break_space))) {
    text.remove_prefix(is_blank(text.front()) ? 1 : no_break_space.size());
  }
  while (!text.empty() && (is_blank(text.back()) || text.ends_with(no_break_space))) {
    text.remove_suffix(is_blank(text.back()) ? 1 : no_break_space.size());
  }
  return text;
}

std::string Field::unescaped() const {
  std::string plain;
  for (std::size_t k = 0; k < text.size(); ++k) {
    plain += text[k];
    k += is_quoted && text[k] == '"' ? 1 : 0;
  }
  return plain;
}

std::size_t Record::extent() const {
  std::size_t count = fields.size();
  while (count > 0 && fields[count - 1].text.empty()) {
    --count;
  }
  return count;
}

bool RecordReader::is_padding(char c) const {
  return is_blank(c) && (c != separator_ || separator_ == blanks);
}

bool RecordReader::ends_field(char c) const {
  return c == separator_ || c == '\n' || (c == '\t' && separator_ == blanks);
}

void RecordReader::skip_padding() {
  while (!rest_.empty() && is_padding(rest_.front())) {
    rest_.remove_prefix(1);
  }
}

/// Leaves a field such as `"Big" apple` to be taken as it stands.
bool RecordReader::take_quoted(Record& record) {
  std::size_t close = rest_.find('"', 1);
  while (close != std::string_view::npos && rest_.substr(close + 1).starts_with('"')) {
    close = rest_.find('"', close + 2);
  }
  if (close == std::string_view::npos) {
    record.has_open_quote = true;
    return false;
  }
  const std::string_view inside = rest_.substr(1, close - 1);
  const auto breaks = static_cast<std::size_t>(std::ranges::count(inside, '\n'));
  std::size_t end = close + 1;
  while (end < rest_.size() && !ends_field(rest_[end]) && is_padding(rest_[end])) {
    ++end;
  }
  if (end < rest_.size() && !ends_field(rest_[end])) {
    record.has_open_quote = record.has_open_quote || breaks > 0;
    return false;
  }
  record.fields.push_back({trimmed(inside), true});
  line_ += breaks;
  rest_.remove_prefix(end);
  return true;
}

/// Takes the fields up to the first that is not a bare short number. Returns whether the line
/// ended.
bool RecordReader::take_short_numbers(Record& record) {
  const char* at = rest_.data();
  const char* const end = at + rest_.size();
  bool has_ended = false;
  while (at != end && !has_ended) {
    double value = 0;
    const char* const stop = scan_short_number(at, end, value);
    if (stop == nullptr || stop == end || !ends_field(*stop)) {
      break;
    }
    has_ended = *stop == '\n';
    // Between blanks, what follows decides whether there is a further field.
    if (separator_ == blanks && !has_ended &&
        (stop + 1 == end || is_blank(stop[1]) || stop[1] == '\n')) {
      break;
    }
    Field& field = record.fields.emplace_back();
    field.text = {at, stop};
    field.is_short_number = true;
    field.value = value;
    at = stop + 1;
  }
  rest_ = {at, end};
  return has_ended;
}

bool RecordReader::next(Record& record) {
  if (rest_.empty()) {
    return false;
  }
  record.fields.clear();
  record.line = line_;
  record.has_open_quote = false;
  skip_padding();
  while (true) {
    if (take_short_numbers(record)) {
      ++line_;
      return true;
    }
    skip_padding();
    if (!rest_.starts_with('"') || !take_quoted(record)) {
      const auto is_end = [this](char c) { return ends_field(c); };
      const auto end =
          static_cast<std::size_t>(std::ranges::find_if(rest_, is_end) - rest_.begin());
      record.fields.push_back({trimmed(rest_.substr(0, end))});
      rest_.remove_prefix(end);
    }
    skip_padding();
    if (rest_.empty() || rest_.front() == '\n') {
      skip_line();
      return true;
    }
    if (separator_ != blanks) {
      rest_.remove_prefix(1);
      skip_padding();
    }
  }
}

void RecordReader::skip_line() {
  const std::size_t end = rest_.find('\n');
  rest_.remove_prefix(end == std::string_view::npos ? rest_.size() : end + 1);
  ++line_;
}

}  // namespace netprox
