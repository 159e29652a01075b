#include "dsl/data/records.hpp"

#include <algorithm>

namespace netprox {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }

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

bool RecordReader::next(Record& record) {
  if (rest_.empty()) {
    return false;
  }
  record.fields.clear();
  record.line = line_;
  record.has_open_quote = false;
  skip_padding();
  while (true) {
    if (!rest_.starts_with('"') || !take_quoted(record)) {
      std::size_t end = 0;
      while (end < rest_.size() && !ends_field(rest_[end])) {
        ++end;
      }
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
