// networkx's write_edgelist: two ids, which may be tuples, and then a Python dict or bare values.
#include <fmt/format.h>

#include <algorithm>

#include "dsl/data/formats/formats.hpp"
#include "dsl/data/formats/lines.hpp"
#include "dsl/data/formats/loose_table.hpp"
#include "dsl/data/formats/sample.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

using Parts = std::vector<std::string_view>;

/// Splits Python's text at each `mark` outside brackets and strings. Outside brackets an apostrophe
/// may be part of an id, unless `has_strings`.
Parts split_python(std::string_view text, char mark, bool has_strings) {
  Parts parts;
  std::size_t start = 0;
  int depth = 0;
  char quote = 0;
  for (std::size_t at = 0; at <= text.size(); ++at) {
    const char c = at < text.size() ? text[at] : mark;
    if (at == text.size() || (c == mark && depth == 0 && quote == 0)) {
      if (const std::string_view part = trimmed(text.substr(start, at - start));
          !part.empty() || mark != ' ') {
        parts.push_back(part);
      }
      start = at + 1;
    } else if (quote != 0) {
      at += c == '\\' && at + 1 < text.size() ? 1 : 0;
      quote = c == quote ? '\0' : quote;
    } else if (c == '\'' || c == '"') {
      quote = has_strings || depth > 0 ? c : '\0';
    } else if (c == '(' || c == '[' || c == '{') {
      ++depth;
    } else if (depth > 0 && (c == ')' || c == ']' || c == '}')) {
      --depth;
    }
  }
  return parts;
}

bool is_dict(std::string_view text) {
  return text.starts_with('{') && text.ends_with('}') &&
         (text.size() == 2 || text.find(':') != std::string_view::npos);
}

bool is_tuple(std::string_view text) {
  return text.starts_with('(') && text.ends_with(')') && text.find(',') != std::string_view::npos;
}

/// The text of a value: 1.5 for np.float64(1.5), a for 'a', and nothing for None.
std::string python_value(std::string_view text) {
  if (text.starts_with("np.") && text.ends_with(')')) {
    text = text.substr(0, text.size() - 1).substr(text.find('(') + 1);
  } else if (text == "np.True_" || text == "np.False_") {
    text = text.substr(3, text.size() - 4);
  }
  if (text.size() < 2 || (text.front() != '\'' && text.front() != '"') ||
      text.back() != text.front()) {
    return std::string(text == "None" ? "" : text);
  }
  std::string plain;
  for (std::size_t at = 1; at + 1 < text.size(); ++at) {
    const bool is_escape = text[at] == '\\' && (text[at + 1] == '\\' || text[at + 1] == text[0]);
    plain += text[at += is_escape ? 1 : 0];
  }
  return plain;
}

/// What separates the parts of this line, if it is one of such an edge list.
std::optional<char> networkx_delimiter(std::string_view line) {
  if (!line.ends_with('}') && !line.starts_with('(')) {
    return std::nullopt;
  }
  for (const char mark : {'\t', ';', '|', ',', ' '}) {
    const Parts parts = split_python(line, mark, false);
    if ((parts.size() >= 3 && is_dict(parts.back())) ||
        (parts.size() >= 2 && is_tuple(parts[0]) && is_tuple(parts[1]))) {
      return mark;
    }
  }
  return std::nullopt;
}

void add_attributes(std::string_view dict, const Lines& lines, LooseTable& edges) {
  const std::string_view inside = trimmed(dict.substr(1, dict.size() - 2));
  for (const std::string_view item : inside.empty() ? Parts() : split_python(inside, ',', true)) {
    const Parts pair = split_python(item, ':', true);
    if (pair.size() != 2 || pair[0].empty() || pair[1].empty()) {
      lines.refuse(
          fmt::format("expected an attribute such as 'weight': 1.5, found {}", excerpt(item)));
    }
    edges.set(edges.rows() - 1, edges.column(python_value(pair[0])), python_value(pair[1]));
  }
}

}  // namespace

bool is_networkx_list(std::string_view text) {
  Lines lines(text);
  while (lines.next() && is_comment(lines.text())) {
  }
  return networkx_delimiter(lines.text()).has_value();
}

Table parse_networkx_list(std::string_view text, const std::string& file) {
  Lines lines(text, file);
  std::vector<std::string> warnings;
  while (lines.next() && is_comment(lines.text())) {
    if (warnings.empty() && lines.text().find(' ') != 1 && networkx_delimiter(lines.text())) {
      warnings.push_back(lines.where() +
                         " is skipped as a comment, but looks like an edge; if it is one, move it "
                         "below another, and else put a blank after its mark");
    }
  }
  const char mark = networkx_delimiter(lines.text()).value_or(' ');
  const bool has_dicts = lines.text().ends_with('}');
  const std::size_t width = has_dicts ? 3 : split_python(lines.text(), mark, false).size();
  LooseTable edges(file, {"from", "to"});
  for (std::size_t col = 2; !has_dicts && col < width; ++col) {
    edges.column(width == 3 ? "weight" : fmt::format("value{}", col - 1));
  }
  do {
    const Parts parts = split_python(lines.text(), mark, false);
    if (parts.size() != width || (has_dicts && !is_dict(parts.back()))) {
      lines.refuse(fmt::format(
          "expected two ids and {}, found {}{}",
          has_dicts ? "a dict of attributes" : "as many values as in the first row",
          excerpt(lines.text()),
          parts.size() > width ? R"(; where ids hold blanks, give networkx delimiter="\t")" : ""));
    }
    const std::size_t row = edges.add_row(lines.number());
    for (std::size_t col = 0; col < (has_dicts ? 2 : width); ++col) {
      edges.set(row, col, parts[col]);
    }
    if (has_dicts) {
      add_attributes(parts.back(), lines, edges);
    }
  } while (lines.next());
  Cells cells = std::move(edges).finish();
  cells.warnings = std::move(warnings);
  return Table(std::move(cells));
}

}  // namespace netprox
