#include "dsl/data/share/column_storage.hpp"

#include <cmath>
#include <span>

#include "dsl/data/table/cells.hpp"

namespace netprox {

RowHolders::RowHolders(const std::vector<Index>& sets) : size_(sets.size()) {
  Stored stored;
  for (std::size_t first = 0; first < size_; first += page_rows) {
    const auto page = std::span(sets).subspan(first, std::min(page_rows, size_ - first));
    const bool is_uniform = std::ranges::count(page, page.front()) == std::ssize(page);
    stored.pages.push_back(
        {static_cast<Index>(stored.sets.size()), is_uniform ? 0 : Index{page_rows - 1}});
    stored.sets.insert(stored.sets.end(), page.begin(), is_uniform ? page.begin() + 1 : page.end());
  }
  stored_ = std::make_shared<const Stored>(std::move(stored));
}

std::vector<Index> RowHolders::all() const {
  std::vector<Index> sets;
  sets.reserve(size_);
  for_each_run([&](Index set, std::size_t /*first*/, std::size_t end) { sets.resize(end, set); });
  return sets;
}

std::size_t RowHolders::find(Index set) const {
  std::size_t found = size_;
  for_each_run([&](Index its, std::size_t first, std::size_t /*end*/) {
    found = its == set ? std::min(found, first) : found;
  });
  return found;
}

HeldValues::HeldValues(std::vector<double> values) : size_(values.size()) {
  if (std::ranges::none_of(values, [](double value) { return std::isnan(value); })) {
    values_ = std::move(values);
    return;
  }
  Subset held;
  for (std::size_t row = 0; row < size_; ++row) {
    if (!std::isnan(values[row])) {
      values[held.size()] = values[row];
      held.add(row);
    }
  }
  values_.assign(values.data(), values.data() + held.size());
  held_ = std::make_shared<const Subset>(std::move(held));
}

HeldValues::HeldValues(std::size_t size, std::shared_ptr<const Subset> held)
    : values_(held->size(), no_number), size_(size) {
  if (held->size() < size) {
    held_ = std::move(held);
  }
}

std::vector<double> HeldValues::all() const {
  if (!held_) {
    return values_;
  }
  std::vector<double> values(size_);
  for (std::size_t row = 0; row < size_; ++row) {
    values[row] = (*this)[row];
  }
  return values;
}

std::span<const double> HeldValues::stored(std::size_t first, std::size_t end) const {
  const auto start = held_ ? held_->place_of(first) : first;
  const auto last = held_ ? held_->place_of(end - 1) : end - 1;
  const bool is_whole = start && last && *last - *start == end - 1 - first;
  return is_whole ? std::span(values_).subspan(*start, end - first) : std::span(&no_number, 1);
}

}  // namespace netprox
