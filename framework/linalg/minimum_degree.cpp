// A vertex that meets very many others, such as a sum over the network, is eliminated last in any
// case, and minimum degree would spend its time on that one list: a quasi-dense row (Amestoy,
// Dollar, Reid and Scott). Leaving it out would hide the fill that it gets. So the ordering sees
// stand-ins for it, each with a short run of its edges.

#include "framework/linalg/minimum_degree.hpp"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <algorithm>
#include <cmath>

namespace netprox {
namespace {

/// A vertex is dense above both this multiple of the mean degree and the root of their number.
constexpr double dense_over_mean = 10;
constexpr Index edges_of_a_stand_in = 64;

/// For each vertex, and one more, the number of its first stand-in. Those come after the vertices.
std::vector<Index> number_stand_ins(const Couplings& couplings) {
  std::vector<Index> degree(couplings.size());
  couplings.for_each([&](Index unknown, Index row, Index) {
    ++degree[unknown];
    ++degree[row];
  });
  const auto size = static_cast<double>(degree.size());
  const double mean = 2 * static_cast<double>(couplings.columns.size()) / size;
  const double most =
      std::max({std::sqrt(size), dense_over_mean * mean, 2.0 * edges_of_a_stand_in});
  std::vector<Index> first{static_cast<Index>(degree.size())};
  for (const Index own : degree) {
    first.push_back(first.back() + (own > most ? (own - 1) / edges_of_a_stand_in + 1 : 0));
  }
  return first;
}

Eigen::SparseMatrix<float> lower_triangle(const Couplings& couplings,
                                          const std::vector<Index>& first) {
  const Index size = first.back();
  Lists lower;
  sort_into_lists(size, lower.start, lower.items, [&](const auto& add) {
    for (Index k = 0; k < size; ++k) {
      add(k, k);
    }
    std::vector<Index> edges(couplings.size());
    const auto seen_as = [&](Index vertex) {
      return first[vertex] == first[vertex + 1]
                 ? vertex
                 : first[vertex] + edges[vertex]++ / edges_of_a_stand_in;
    };
    couplings.for_each([&](Index unknown, Index row, Index) {
      const Index one = seen_as(unknown);
      const Index other = seen_as(row);
      add(std::min(one, other), std::max(one, other));
    });
  });
  for (Index k = 0; size > couplings.size() && k < size; ++k) {
    std::sort(&lower.items[lower.start[k]], lower.items.data() + lower.start[k + 1]);
  }
  Eigen::SparseMatrix<float> matrix(size, size);
  matrix.resizeNonZeros(std::ssize(lower.items));
  std::ranges::copy(lower.start, matrix.outerIndexPtr());
  std::ranges::copy(lower.items, matrix.innerIndexPtr());
  std::fill_n(matrix.valuePtr(), lower.items.size(), 1.0F);
  return matrix;
}

}  // namespace

std::vector<Index> minimum_degree_pivots(const Couplings& couplings) {
  const std::size_t size = couplings.size();
  std::vector<Index> pivot_of(size);
  if (size == 0) {
    return pivot_of;
  }
  const std::vector<Index> first = number_stand_ins(couplings);
  Eigen::AMDOrdering<int>::PermutationType order;
  Eigen::AMDOrdering<int>()(lower_triangle(couplings, first).selfadjointView<Eigen::Lower>(),
                            order);
  Index pivot = 0;
  for (const bool takes_dense : {false, true}) {
    for (const Index vertex : order.indices()) {
      if (vertex < size && (first[vertex] < first[vertex + 1]) == takes_dense) {
        pivot_of[vertex] = pivot++;
      }
    }
  }
  return pivot_of;
}

}  // namespace netprox
