// A TNTP network: <NAME> VALUE lines, the columns' names after a ~, and a link on each line.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "dsl/data/formats/formats.hpp"
#include "dsl/data/formats/lines.hpp"
#include "dsl/data/formats/loose_table.hpp"
#include "dsl/data/text/number_text.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

constexpr std::array<std::string_view, 10> usual_link_columns{
    "init_node", "term_node", "capacity", "length", "free_flow_time",
    "b",         "power",     "speed",    "toll",   "link_type"};

bool is_tntp_remark(std::string_view line) {
  return line.starts_with('~') || line.starts_with('#');
}

/// "Free Flow Time (min)" becomes free_flow_time.
std::vector<std::string> link_names(std::string_view header) {
  std::vector<std::string> names;
  const bool has_tabs = header.find('\t') != std::string_view::npos;
  for (const std::string_view title : words_of(header, has_tabs ? "~\t;" : "~ ;")) {
    std::string name = fold_case(trimmed(title.substr(0, title.find('('))));
    std::ranges::replace(name, ' ', '_');
    if (!name.empty()) {
      names.push_back(std::move(name));
    }
  }
  return names;
}

/// From the last of the remarks that names each column, or else the usual ones.
std::vector<std::string> link_columns(const std::vector<std::string_view>& remarks,
                                      std::size_t width, const Lines& lines) {
  for (auto remark = remarks.rbegin(); remark != remarks.rend(); ++remark) {
    std::vector<std::string> names = link_names(*remark);
    if (names.size() == width && (remark->find_first_of(";\t") != std::string_view::npos ||
                                  names[0] == usual_link_columns[0])) {
      return names;
    }
  }
  if (width > usual_link_columns.size()) {
    lines.refuse(fmt::format("a link has {} cells, but no ~ line above names that many", width));
  }
  return {usual_link_columns.begin(), usual_link_columns.begin() + width};
}

/// Some networks give a number of nodes, but leave gaps between their ids.
bool has_ends_up_to(const Cells& links, std::size_t count) {
  for (std::size_t k = 0; k < 2 * links.rows; ++k) {
    const double id = links.values[k / 2 * links.cols + k % 2];
    if (!(id >= 1 && id <= static_cast<double>(count))) {
      return false;
    }
  }
  return true;
}

}  // namespace

bool is_tntp(std::string_view text) {
  for (Lines lines(text); lines.next();) {
    if (lines.text().starts_with("<NUMBER OF") || lines.text().starts_with("<END OF METADATA")) {
      return true;
    }
    if (!lines.text().starts_with('<') && !is_tntp_remark(lines.text())) {
      break;
    }
  }
  return false;
}

Table parse_tntp(std::string_view text, const std::string& file) {
  Lines lines(text, file);
  std::optional<std::size_t> num_nodes;
  std::optional<std::size_t> num_links;
  std::vector<std::string_view> remarks;
  while (lines.next() && (lines.text().starts_with('<') || is_tntp_remark(lines.text()))) {
    const std::string_view line = lines.text();
    const auto count = parse_count(trimmed(line.substr(line.find('>') + 1)));
    num_nodes = line.starts_with("<NUMBER OF NODES>") ? count : num_nodes;
    num_links = line.starts_with("<NUMBER OF LINKS>") ? count : num_links;
    if (line.starts_with('~')) {
      remarks.push_back(line);
    }
  }
  if (lines.text().starts_with("Origin")) {
    lines.refuse("this is a TNTP table of trips, but only networks are read; save it as CSV");
  }
  constexpr std::string_view gaps = " \t;";
  const std::size_t width = std::max<std::size_t>(words_of(lines.text(), gaps).size(), 2);
  LooseTable links(file, link_columns(remarks, width, lines));
  for (bool has_line = !lines.text().empty(); has_line; has_line = lines.next()) {
    if (is_tntp_remark(lines.text())) {
      continue;
    }
    const std::vector<std::string_view> words = words_of(lines.text(), gaps);
    if (words.size() != width || !parse_plain_number(words[0]) || !parse_plain_number(words[1])) {
      lines.refuse(fmt::format("expected a link of {} cells, the first two numbers, found {}",
                               width, excerpt(lines.text())));
    }
    const std::size_t row = links.add_row(lines.number());
    for (std::size_t col = 0; col < width; ++col) {
      links.set(row, col, words[col]);
    }
  }
  Cells cells = std::move(links).finish();
  compare_stated_rows(num_links.value_or(cells.rows), "links", cells);
  if (num_nodes && has_ends_up_to(cells, *num_nodes)) {
    cells.nodes = Table(counted_nodes(*num_nodes, {}, file));
  }
  return Table(std::move(cells));
}

}  // namespace netprox
