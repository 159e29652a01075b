#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <memory>
#include <netprox/graph.hpp>
#include <span>
#include <vector>

#include "dsl/data/table/subset.hpp"

// The two arrays of a joint column. Both are indexed by the joint table's row, and take memory only
// for what a rank must know. A full vector converts to either.
namespace netprox {

/// For each row, the number of a set of holders. A page of rows that have one set stores it once,
/// and copies share their storage.
class RowHolders {
 public:
  RowHolders() = default;
  RowHolders(const std::vector<Index>& sets);  // NOLINT(google-explicit-constructor)

  std::size_t size() const { return size_; }
  Index operator[](std::size_t row) const {
    const Page& page = stored_->pages[row / page_rows];
    return stored_->sets[page.start + (row & page.mask)];
  }
  std::vector<Index> all() const;
  /// The first row that has this set, or size().
  std::size_t find(Index set) const;

  /// Calls visit(set, first, end) for stretches of rows that have one set, in order.
  template <typename Visit>
  void for_each_run(const Visit& visit) const {
    for (std::size_t row = 0; row < size_;) {
      const bool is_uniform = stored_->pages[row / page_rows].mask == 0;
      const std::size_t end = is_uniform ? std::min(row + page_rows, size_) : row + 1;
      visit((*this)[row], row, end);
      row = end;
    }
  }

 private:
  static constexpr std::size_t page_rows = 256;

  struct Page {
    Index start = 0;  ///< in `sets`
    Index mask = 0;   ///< 0 where its rows have one set; else page_rows - 1
  };
  struct Stored {
    std::vector<Page> pages;
    std::vector<Index> sets;
  };

  std::shared_ptr<const Stored> stored_;
  std::size_t size_ = 0;
};

/// For each row a value, which is NaN where this rank does not hold it. Those take no memory.
class HeldValues {
 public:
  HeldValues() = default;
  HeldValues(std::vector<double> values);  // NOLINT(google-explicit-constructor)
  /// NaN in all of `size` rows, with room for values in the rows `held`.
  HeldValues(std::size_t size, std::shared_ptr<const Subset> held);

  std::size_t size() const { return size_; }
  double operator[](std::size_t row) const {
    if (!held_) {
      return values_[row];
    }
    const auto place = held_->place_of(row);
    return place ? values_[*place] : std::numeric_limits<double>::quiet_NaN();
  }
  std::vector<double> all() const;

  /// The row must be one that has room.
  double& at(std::size_t row) { return values_[held_ ? *held_->place_of(row) : row]; }
  /// The values of the rows that have room, in order.
  std::vector<double>& stored() { return values_; }
  const std::vector<double>& stored() const { return values_; }
  /// Those of the rows from `first` to before `end`. Unless all have room, one NaN stands for them.
  std::span<const double> stored(std::size_t first, std::size_t end) const;

 private:
  std::shared_ptr<const Subset> held_;  ///< null for all rows
  std::vector<double> values_;
  std::size_t size_ = 0;
};

}  // namespace netprox
