#pragma once

#include <algorithm>
#include <cstddef>
#include <netprox/error.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "dsl/data/formats/records.hpp"

namespace netprox {

/// The lines of a text that are not blank, without the blanks at their ends.
class Lines {
 public:
  explicit Lines(std::string_view text, std::string_view file = {}) : rest_(text), file_(file) {}

  /// Moves on to the next one. Returns false at the end of the text.
  bool next() {
    for (text_ = {}; text_.empty() && !rest_.empty(); ++number_) {
      const std::size_t end = std::min(rest_.find('\n'), rest_.size());
      text_ = trimmed(rest_.substr(0, end));
      rest_.remove_prefix(std::min(end + 1, rest_.size()));
    }
    return !text_.empty();
  }

  std::string_view text() const { return text_; }
  std::size_t number() const { return number_; }
  std::string where() const { return std::string(file_) + ", line " + std::to_string(number_); }
  [[noreturn]] void refuse(const std::string& why) const { throw Error(where() + ": " + why); }

 private:
  std::string_view rest_;
  std::string_view file_;
  std::string_view text_;
  std::size_t number_ = 0;
};

/// What stands between runs of these characters.
inline std::vector<std::string_view> words_of(std::string_view text,
                                              std::string_view gaps = " \t") {
  std::vector<std::string_view> words;
  for (std::size_t at = 0; (at = text.find_first_not_of(gaps, at)) != std::string_view::npos;) {
    words.push_back(text.substr(at, text.find_first_of(gaps, at) - at));
    at += words.back().size();
  }
  return words;
}

}  // namespace netprox
