#include "framework/linalg/elimination_tree.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace netprox {
namespace {

/// A solve takes as long for a pivot as for this many entries of its column.
constexpr double entries_for_a_pivot = 10;
/// Below this work, in entries, a solve is over before a second thread has woken.
constexpr double least_work_to_cut = 1e5;
/// The limits on a subtree's work that are tried fall by this factor, down to this share of all.
constexpr double limit_decay = 0.7;
constexpr double least_limit = 0.02;
/// A cut is of no use where the top and one subtree may have more than this share of the work.
constexpr double longest_path = 0.9;

double work_of_pivot(const EliminationTree& tree, Index j) {
  return entries_for_a_pivot + tree.below[j];
}

/// Subtrees with more work than this have their roots in the top; 0 for no cut. On any number of
/// threads, Graham's bound on the time rises with the top's work plus the greatest subtree's.
double best_limit(const EliminationTree& tree, const std::vector<double>& of_subtree,
                  double total) {
  std::vector<Index> heavy;
  for (Index j = 0; j < of_subtree.size(); ++j) {
    if (of_subtree[j] > least_limit * total) {
      heavy.push_back(j);
    }
  }
  double best = 0;
  double shortest = longest_path * total;
  for (int tried = 1; std::pow(limit_decay, tried) > least_limit; ++tried) {
    const double limit = std::pow(limit_decay, tried) * total;
    double path = limit;
    for (const Index j : heavy) {
      path += of_subtree[j] > limit ? work_of_pivot(tree, j) : 0;
    }
    best = path < shortest ? limit : best;
    shortest = std::min(shortest, path);
  }
  return best;
}

/// Each pivot's domain, where `count` stands for the top. Subtrees stay in their order, which keeps
/// neighbours together.
std::vector<Index> assign_domains(const EliminationTree& tree,
                                  const std::vector<double>& of_subtree, double limit,
                                  Index count) {
  const auto is_a_root = [&](Index j) {
    return of_subtree[j] <= limit &&
           (tree.parent[j] == EliminationTree::no_parent || of_subtree[tree.parent[j]] > limit);
  };
  const auto size = static_cast<Index>(of_subtree.size());
  double total = 0;
  for (Index j = 0; j < size; ++j) {
    total += is_a_root(j) ? of_subtree[j] : 0;
  }
  std::vector<Index> domain_of(size, count);
  double before = total;
  for (Index j = size; j-- > 0;) {
    if (is_a_root(j)) {
      before -= of_subtree[j];
      domain_of[j] = static_cast<Index>(count * (before + of_subtree[j] / 2) / total);
    } else if (of_subtree[j] <= limit) {
      domain_of[j] = domain_of[tree.parent[j]];
    }
  }
  return domain_of;
}

void renumber(const std::vector<Index>& new_number, EliminationTree& tree) {
  const EliminationTree old = tree;
  for (Index j = 0; j < new_number.size(); ++j) {
    const Index parent = old.parent[j];
    tree.parent[new_number[j]] = parent == EliminationTree::no_parent ? parent : new_number[parent];
    tree.below[new_number[j]] = old.below[j];
  }
}

}  // namespace

std::vector<Index> order_by_domain(EliminationTree& tree, Index most_domains,
                                   std::vector<Index>& pivots) {
  const auto size = static_cast<Index>(tree.parent.size());
  std::vector<double> of_subtree(size);
  double total = 0;
  for (Index j = 0; j < size; ++j) {
    of_subtree[j] += work_of_pivot(tree, j);
    (tree.parent[j] == EliminationTree::no_parent ? total : of_subtree[tree.parent[j]]) +=
        of_subtree[j];
  }
  const double limit =
      most_domains < 2 || total < least_work_to_cut ? 0 : best_limit(tree, of_subtree, total);
  if (limit == 0) {
    return {0, size};
  }
  std::vector<Index> numbers = assign_domains(tree, of_subtree, limit, most_domains);
  std::vector<Index> starts(most_domains + 2);
  for (const Index domain : numbers) {
    ++starts[domain + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Index> next = starts;
  std::ranges::transform(numbers, numbers.begin(), [&](Index domain) { return next[domain]++; });
  renumber(numbers, tree);
  std::ranges::transform(pivots, pivots.begin(), [&](Index pivot) { return numbers[pivot]; });
  // Empty domains go, but the top stays even so.
  starts.erase(std::unique(starts.begin(), starts.end() - 1), starts.end() - 1);
  return starts;
}

}  // namespace netprox
