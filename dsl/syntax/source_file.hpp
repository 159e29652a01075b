#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "dsl/syntax/ast.hpp"

namespace netprox::syntax {

/// A problem's text, and how to point into it.
class SourceFile {
 public:
  /// `text` is UTF-8, with any kind of line ending.
  SourceFile(std::string name, std::string_view text);

  const std::string& name() const { return name_; }
  const std::string& text() const { return text_; }

  /// Both count from 1, the column in characters.
  int line(std::size_t offset) const;
  int column(std::size_t offset) const;

  /// The text of `span` on one line, without comments, cut short where long.
  std::string spelling(Span span) const;

  /// "FILE:LINE:COLUMN: error: `message`", the line with a caret, then `place` and `hint` if given.
  std::string error(std::size_t offset, std::string_view message, std::string_view hint = {},
                    std::string_view place = {}) const;

 private:
  std::size_t characters_before(std::size_t offset) const;
  std::string excerpt(std::size_t offset) const;

  std::string name_;
  std::string text_;
  std::vector<std::size_t> line_starts_{0};
  /// The characters before each stretch of bytes: a column is cheap on however long a line.
  std::vector<std::size_t> characters_before_stretch_;
};

/// The first `characters` characters of UTF-8 text, with "..." where there were more.
std::string shortened(std::string_view text, std::size_t characters = 60);

}  // namespace netprox::syntax
