#include "dsl/syntax/source_file.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace netprox::syntax {
namespace {

constexpr std::size_t stretch = 128;
constexpr std::size_t characters_beside_caret = 80;
constexpr std::size_t longest_spelling_in_bytes = 400;

bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; }

bool is_control(char byte) { return static_cast<unsigned char>(byte) < 0x20 || byte == 0x7F; }

std::string_view last_characters(std::string_view text, std::size_t characters) {
  std::size_t start = text.size();
  while (start > 0 && characters > 0) {
    characters -= starts_character(text[--start]) ? 1 : 0;
  }
  return text.substr(start);
}

}  // namespace

std::string shortened(std::string_view text, std::size_t characters) {
  for (std::size_t k = 0; k < text.size(); ++k) {
    if (starts_character(text[k]) && characters-- == 0) {
      return std::string(text.substr(0, k)) + "...";
    }
  }
  return std::string(text);
}

SourceFile::SourceFile(std::string name, std::string_view text) : name_(std::move(name)) {
  text_.reserve(text.size());
  for (std::size_t k = 0; k < text.size(); ++k) {
    if (text.substr(k, 2) != "\r\n") {
      text_ += text[k] == '\r' ? '\n' : text[k];
    }
  }
  std::size_t characters = 0;
  for (std::size_t k = 0; k < text_.size(); ++k) {
    if (k % stretch == 0) {
      characters_before_stretch_.push_back(characters);
    }
    characters += starts_character(text_[k]) ? 1 : 0;
    if (text_[k] == '\n') {
      line_starts_.push_back(k + 1);
    }
  }
  characters_before_stretch_.push_back(characters);
}

int SourceFile::line(std::size_t offset) const {
  return static_cast<int>(std::ranges::upper_bound(line_starts_, offset) - line_starts_.begin());
}

int SourceFile::column(std::size_t offset) const {
  const std::size_t start = line_starts_[line(offset) - 1];
  return static_cast<int>(characters_before(offset) - characters_before(start) + 1);
}

std::size_t SourceFile::characters_before(std::size_t offset) const {
  const char* end = text_.data() + offset;
  return characters_before_stretch_[offset / stretch] +
         std::count_if(end - offset % stretch, end, starts_character);
}

std::string SourceFile::spelling(Span span) const {
  std::string spelt;
  bool in_text = false;
  for (std::size_t k = span.begin; k < span.end && spelt.size() < longest_spelling_in_bytes; ++k) {
    if (text_[k] == '#' && !in_text) {
      k = std::min(text_.find('\n', k), span.end - 1);
    }
    in_text = in_text != (text_[k] == '"');
    if (text_[k] != ' ' && !is_control(text_[k])) {
      spelt += text_[k];
    } else if (!spelt.ends_with(' ')) {
      spelt += ' ';
    }
  }
  return shortened(spelt);
}

std::string SourceFile::excerpt(std::size_t offset) const {
  const std::string_view all = text_;
  const std::size_t start = line_starts_[line(offset) - 1];
  const std::string_view before = all.substr(start, offset - start);
  const std::string_view after = all.substr(offset, all.find('\n', offset) - offset);

  std::string shown(last_characters(before, characters_beside_caret));
  if (shown.size() < before.size()) {
    shown.insert(0, "...");
  }
  const std::string indent(std::ranges::count_if(shown, starts_character), ' ');
  shown += shortened(after, characters_beside_caret);
  std::ranges::replace_if(shown, is_control, ' ');
  return fmt::format("  {}\n  {}^", shown, indent);
}

std::string SourceFile::error(std::size_t offset, std::string_view message, std::string_view hint,
                              std::string_view place) const {
  std::string whole = fmt::format("{}:{}:{}: error: {}\n{}", name_, line(offset), column(offset),
                                  message, excerpt(offset));
  if (!place.empty()) {
    whole += fmt::format("\n  at {}", place);
  }
  if (!hint.empty()) {
    whole += fmt::format("\n  hint: {}", hint);
  }
  return whole;
}

}  // namespace netprox::syntax
