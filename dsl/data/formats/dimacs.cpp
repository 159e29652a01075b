// DIMACS graphs: "c" remarks, "p KIND NODES EDGES", then "a" arcs or "e" edges, and "n" nodes.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>

#include "dsl/data/formats/formats.hpp"
#include "dsl/data/formats/lines.hpp"
#include "dsl/data/formats/loose_table.hpp"
#include "dsl/data/text/number_text.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

using Words = std::vector<std::string_view>;

/// Moves on to the next line that is no remark, and returns its words; none at the end.
Words next_dimacs_line(Lines& lines) {
  while (lines.next()) {
    const std::string_view line = lines.text();
    const bool is_remark =
        line.starts_with('c') && (line.size() == 1 || !(is_letter(line[1]) || line[1] == ','));
    if (!is_remark && !line.starts_with('#') && !line.starts_with('%')) {
      return words_of(line);
    }
  }
  return {};
}

bool is_problem_line(const Words& words) {
  constexpr std::array<std::string_view, 9> kinds{"sp",    "max", "min", "asn", "edge",
                                                  "edges", "col", "mat", "tw"};
  return words.size() == 4 && words[0] == "p" &&
         std::ranges::find(kinds, words[1]) != kinds.end() && parse_count(words[2]) &&
         parse_count(words[3]);
}

class DimacsReader {
 public:
  DimacsReader(std::string_view text, const std::string& file)
      : lines_(text, file), edges_(file, {"from", "to"}) {
    const Words problem = next_dimacs_line(lines_);
    if (!is_problem_line(problem)) {
      lines_.refuse("expected a line such as 'p edge NODES EDGES'");
    }
    kind_ = problem[1];
    num_nodes_ = parse_count(problem[2]).value_or(0);
    num_edges_ = parse_count(problem[3]).value_or(0);
  }

  Table read() && {
    bool has_arcs = false;
    for (Words words; !(words = next_dimacs_line(lines_)).empty();) {
      has_arcs = has_arcs || words[0] == "a";
      if (words[0] == "n") {
        add_node(words);
      } else {
        // The PACE challenges leave out the letter.
        add_edge(std::span(words).subspan(words[0] == "a" || words[0] == "e" ? 1 : 0));
      }
    }
    Cells cells = std::move(edges_).finish();
    // Files of edges may list or count each in both directions.
    if (has_arcs || (2 * cells.rows != num_edges_ && cells.rows != 2 * num_edges_)) {
      compare_stated_rows(num_edges_, has_arcs ? "arcs" : "edges", cells);
    }
    cells.is_undirected = !has_arcs;
    cells.nodes = Table(node_cells(cells.file));
    return Table(std::move(cells));
  }

 private:
  struct NodeValue {
    std::size_t node = 0;
    std::size_t col = 0;
    double value = 0;
  };

  [[noreturn]] void refuse_line() const {
    lines_.refuse(fmt::format("{} is no arc, edge or node of a DIMACS '{}' file",
                              excerpt(lines_.text()), kind_));
  }

  std::size_t node_of(std::string_view word) const {
    const std::size_t id = parse_count(word).value_or(0);
    if (id < 1 || id > num_nodes_) {
      lines_.refuse(fmt::format("the node {} is not one of 1 to {}, as the 'p' line has them",
                                excerpt(word), num_nodes_));
    }
    return id - 1;
  }

  void add_edge(std::span<const std::string_view> words) {
    const bool has_bounds = kind_ == "min";
    if (words.size() < 2 || !is_digit(words[0][0]) ||
        (has_bounds ? words.size() != 5 : words.size() > 3)) {
      refuse_line();
    }
    const std::size_t row = edges_.add_row(lines_.number());
    for (std::size_t end = 0; end < 2; ++end) {
      node_of(words[end]);
      edges_.set(row, end, words[end]);
    }
    constexpr std::array<std::string_view, 3> flow_names{"lower", "capacity", "cost"};
    for (std::size_t k = 2; k < words.size(); ++k) {
      edges_.set(row, edges_.column(has_bounds ? flow_names.at(k - 2) : "weight"), words[k]);
      if (kind_ == "max") {
        edges_.set(row, edges_.column("capacity"), words[k]);
      }
    }
  }

  void add_node(const Words& words) {
    if (words.size() != (kind_ == "asn" ? 2 : 3)) {
      refuse_line();
    }
    const bool is_marked =
        kind_ == "asn" || (kind_ == "max" && (words[2] == "s" || words[2] == "t"));
    const std::optional<double> value = is_marked ? 1 : parse_plain_number(words[2]);
    if (!value || (kind_ == "max" && !is_marked)) {
      refuse_line();
    }
    node_values_.push_back({node_of(words[1]), words.back() == "t" ? 2U : 1U, *value});
  }

  Cells node_cells(const std::string& file) const {
    using Names = std::vector<std::string>;
    Cells nodes = counted_nodes(num_nodes_,
                                kind_ == "min"         ? Names{"supply"}
                                : kind_ == "max"       ? Names{"source", "sink"}
                                : kind_ == "asn"       ? Names{"source"}
                                : node_values_.empty() ? Names{}
                                                       : Names{"weight"},
                                file);
    for (const auto& [node, col, value] : node_values_) {
      nodes.values[node * nodes.cols + col] = value;
    }
    return nodes;
  }

  Lines lines_;
  LooseTable edges_;
  std::vector<NodeValue> node_values_;
  std::string_view kind_;
  std::size_t num_nodes_ = 0;
  std::size_t num_edges_ = 0;
};

}  // namespace

bool is_dimacs(std::string_view text) {
  Lines lines(text);
  return is_problem_line(next_dimacs_line(lines));
}

Table parse_dimacs(std::string_view text, const std::string& file) {
  return DimacsReader(text, file).read();
}

}  // namespace netprox
