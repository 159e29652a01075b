#pragma once

#include <netprox/graph.hpp>
#include <numeric>
#include <span>
#include <vector>

// The graph of a saddle-point matrix, and lists to hold it in.

namespace netprox {

/// Lists of numbers, one after another.
struct Lists {
  std::vector<Index> start;
  std::vector<Index> items;

  std::span<const Index> operator[](std::size_t list) const {
    return {items.data() + start[list], items.data() + start[list + 1]};
  }
};

/// A counting sort: emit(add) calls add(list, item) for every item, and is itself called twice.
template <typename Item, typename Emit>
void sort_into_lists(std::size_t count, std::vector<Index>& start, std::vector<Item>& items,
                     const Emit& emit) {
  start.assign(count + 2, 0);
  emit([&](std::size_t list, const Item&) { ++start[list + 2]; });
  std::partial_sum(start.begin(), start.end(), start.begin());
  items.resize(start.back());
  emit([&](std::size_t list, const Item& item) { items[start[list + 1]++] = item; });
  start.pop_back();
}

struct Couplings {
  std::size_t unknowns;
  std::span<const Index> row_start;
  std::span<const Index> columns;

  std::size_t size() const { return unknowns + row_start.size() - 1; }

  /// Calls visit(an unknown, a row's number after the unknowns, the coefficient's position).
  template <typename Visit>
  void for_each(const Visit& visit) const {
    for (std::size_t r = 0; r + 1 < row_start.size(); ++r) {
      for (Index k = row_start[r]; k < row_start[r + 1]; ++k) {
        visit(columns[k], static_cast<Index>(unknowns + r), k);
      }
    }
  }
};

}  // namespace netprox
