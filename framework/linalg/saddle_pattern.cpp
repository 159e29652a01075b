#include "framework/linalg/saddle_pattern.hpp"

#include <algorithm>

#include "framework/linalg/elimination_tree.hpp"
#include "framework/linalg/minimum_degree.hpp"

namespace netprox {
namespace {

using Tree = EliminationTree;
constexpr Index no_pivot = Tree::no_parent;
/// So that a panel's columns stay in the first-level cache, and its unused triangle stays small.
constexpr Index widest_panel = 32;

/// Row i of L is where the tree's paths from the entries of row i of the matrix lead (Liu).
std::optional<Tree> count_entries(const Lists& rows, const FactorLimits& limits,
                                  SaddlePattern& pattern) {
  const std::size_t size = pattern.size();
  Tree tree{std::vector<Index>(size, no_pivot), std::vector<Index>(size)};
  std::vector<Index> seen_in(size, no_pivot);
  std::size_t work = 0;
  for (Index i = 0; i < size; ++i) {
    seen_in[i] = i;
    for (const Index column : rows[i]) {
      for (Index j = column; seen_in[j] != i; j = tree.parent[j]) {
        tree.parent[j] = std::min(tree.parent[j], i);
        seen_in[j] = i;
        work += ++tree.below[j];
        ++pattern.factor_entries;
      }
    }
    pattern.factor_work = static_cast<double>(work);
    if (static_cast<double>(pattern.factor_entries) > limits.entries ||
        pattern.factor_work > limits.work) {
      return std::nullopt;
    }
  }
  return tree;
}

/// `starts` has each domain's first pivot, and then their number.
void list_domains(const std::vector<Index>& starts, SaddlePattern& pattern) {
  const std::size_t count = starts.size() - 1;
  const Index top_size = starts[count] - starts[count - 1];
  for (Index d = 0; d < count; ++d) {
    pattern.domains.push_back({.first = starts[d],
                               .end = starts[d + 1],
                               .to_copy = d + 1 < count ? (d + 1) * top_size + 1 : 0});
  }
}

/// Returns each pivot's panel.
std::vector<Index> cut_into_panels(const Tree& tree, SaddlePattern& pattern) {
  std::vector<SaddlePattern::Panel>& panels = pattern.panels;
  std::vector<Index> panel_of(pattern.size());
  for (SaddlePattern::Domain& domain : pattern.domains) {
    domain.first_panel = static_cast<Index>(panels.size());
    for (Index j = domain.first; j < domain.end; ++j) {
      if (j == domain.first || tree.parent[j - 1] != j || tree.below[j - 1] != tree.below[j] + 1 ||
          panels.back().width == widest_panel) {
        panels.push_back({.first = j, .height = tree.below[j] + 1});
      }
      ++panels.back().width;
      panel_of[j] = static_cast<Index>(panels.size() - 1);
    }
    domain.end_panel = static_cast<Index>(panels.size());
  }
  Index rows = 0;
  for (SaddlePattern::Panel& panel : panels) {
    panel.rows_at = rows;
    panel.values_at = static_cast<Index>(pattern.num_values);
    rows += panel.height;
    pattern.num_values += std::size_t{panel.width} * panel.height;
  }
  pattern.panel_rows.resize(rows);
  return panel_of;
}

/// The same walks as for counting, from panel to panel.
void list_panel_rows(const Lists& rows, const Tree& tree, const std::vector<Index>& panel_of,
                     SaddlePattern& pattern) {
  std::vector<Index> filled(pattern.panels.size());
  std::vector<Index> seen_in(pattern.panels.size(), no_pivot);
  pattern.update_start.reserve(pattern.size() + 1);
  pattern.updates.reserve(pattern.panel_rows.size() - pattern.size());
  for (Index i = 0; i < pattern.size(); ++i) {
    const auto add_to = [&](Index panel) {
      seen_in[panel] = i;
      pattern.panel_rows[pattern.panels[panel].rows_at + filled[panel]] = i;
      return filled[panel]++;
    };
    add_to(panel_of[i]);
    pattern.update_start.push_back(static_cast<Index>(pattern.updates.size()));
    for (const Index column : rows[i]) {
      for (Index panel = panel_of[column]; seen_in[panel] != i;) {
        pattern.updates.push_back({panel, add_to(panel)});
        const SaddlePattern::Panel& own = pattern.panels[panel];
        panel = panel_of[tree.parent[own.first + own.width - 1]];
      }
    }
  }
  pattern.update_start.push_back(static_cast<Index>(pattern.updates.size()));
}

}  // namespace

std::optional<SaddlePattern> analyse_saddle(std::size_t unknowns, std::span<const Index> row_start,
                                            std::span<const Index> columns,
                                            const FactorLimits& limits, Index most_domains) {
  const Couplings couplings{unknowns, row_start, columns};
  SaddlePattern pattern;
  pattern.pivot_of = minimum_degree_pivots(couplings);
  // Calls visit(column, row, the coefficient's position) for the entries below the diagonal.
  const auto for_entries = [&](const auto& visit) {
    couplings.for_each([&](Index unknown, Index row, Index k) {
      const auto [first, last] = std::minmax(pattern.pivot_of[unknown], pattern.pivot_of[row]);
      visit(first, last, k);
    });
  };
  Lists rows;
  const auto list_rows = [&] {
    rows = {};
    sort_into_lists(pattern.size(), rows.start, rows.items, [&](const auto& add) {
      for_entries([&](Index column, Index row, Index) { add(row, column); });
    });
  };
  list_rows();
  std::optional<Tree> tree = count_entries(rows, limits, pattern);
  if (!tree) {
    return std::nullopt;
  }
  list_domains(order_by_domain(*tree, most_domains, pattern.pivot_of), pattern);
  if (pattern.domains.size() > 1) {
    list_rows();
  }
  list_panel_rows(rows, *tree, cut_into_panels(*tree, pattern), pattern);
  sort_into_lists(pattern.size(), pattern.column_start, pattern.row_of_entry, [&](const auto& add) {
    for_entries([&](Index column, Index row, Index) { add(column, row); });
  });
  sort_into_lists(
      pattern.size(), pattern.column_start, pattern.coefficient_of_entry,
      [&](const auto& add) { for_entries([&](Index column, Index, Index k) { add(column, k); }); });
  return pattern;
}

}  // namespace netprox
