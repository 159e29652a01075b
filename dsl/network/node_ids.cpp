#include "dsl/network/node_ids.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "dsl/data/cells.hpp"
#include "dsl/data/number_text.hpp"

namespace netprox {
namespace {

bool is_exact(double number) { return std::abs(number) < exact_whole_limit; }

/// A cell's value where that alone gives its id, which spares making an Id; else NaN.
double plain_id(const Table& table, std::size_t row, std::size_t col) {
  const Cells& cells = table.cells();
  const std::size_t cell = row * cells.cols + col;
  return cells.sparse || cells.spellings.find(cell) ? no_number : cells.values[cell];
}

template <typename Map, typename Key>
std::optional<Index> look_up(const Map& map, const Key& key) {
  const auto found = map.find(key);
  return found == map.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace

bool NodeIds::is_in_array(double number) const {
  return number >= 0 && number < array_limit_ && static_cast<Index>(number) == number;
}

std::optional<Index> NodeIds::find_number(double number) const {
  if (!is_in_array(number)) {
    return look_up(by_number_, number);
  }
  const auto at = static_cast<std::size_t>(number);
  return at < by_small_number_.size() && by_small_number_[at] != 0
             ? std::optional(by_small_number_[at] - 1)
             : std::nullopt;
}

Index NodeIds::add_number(double number) {
  const auto node = static_cast<Index>(size());
  numbers_.push_back(number);
  if (is_in_array(number)) {
    const auto at = static_cast<std::size_t>(number);
    by_small_number_.resize(std::max(by_small_number_.size(), at + 1));
    by_small_number_[at] = node + 1;
  } else if (is_exact(number)) {
    by_number_.emplace(number, node);
  }
  return node;
}

Index NodeIds::add(const Table& table, std::size_t row, std::size_t col) {
  if (const double number = plain_id(table, row, col); is_exact(number)) {
    const auto known = find_number(number);
    return known ? *known : add_number(number);
  }
  const Id id = table.id(row, col);
  if (const auto known = find(id)) {
    return *known;
  }
  const Index node = add_number(id.number());
  spellings_.emplace_back(node, id.spelling());
  if (!is_exact(id.number())) {
    by_key_.emplace(id.key(), node);
  }
  return node;
}

std::optional<Index> NodeIds::find(const Table& table, std::size_t row, std::size_t col) const {
  const double number = plain_id(table, row, col);
  return is_exact(number) ? find_number(number) : find(table.id(row, col));
}

std::optional<Index> NodeIds::find(const Id& id) const {
  return is_exact(id.number()) ? find_number(id.number()) : look_up(by_key_, id.key());
}

bool NodeIds::are_all_numbers() const {
  return std::ranges::none_of(numbers_, [](double number) { return std::isnan(number); });
}

std::vector<Index> NodeIds::sort() {
  // Long ids may round to one double, so their digits break ties.
  std::unordered_map<Index, std::string_view> digits;
  for (const auto& [key, node] : by_key_) {
    digits.emplace(node, key);
  }
  std::vector<std::pair<double, Index>> order;
  order.reserve(size());
  for (Index node = 0; node < size(); ++node) {
    order.emplace_back(numbers_[node], node);
  }
  std::sort(order.begin(), order.end(), [&](const auto& a, const auto& b) {
    if (a.first != b.first || a.second == b.second) {
      return a.first < b.first;
    }
    const std::string_view x = digits.at(a.first > 0 ? a.second : b.second);
    const std::string_view y = digits.at(a.first > 0 ? b.second : a.second);
    return std::pair(x.size(), x) < std::pair(y.size(), y);
  });
  std::vector<Index> renumbered(size());
  for (Index node = 0; node < size(); ++node) {
    numbers_[node] = order[node].first;
    renumbered[order[node].second] = node;
  }
  for (Index& entry : by_small_number_) {
    entry = entry == 0 ? 0 : renumbered[entry - 1] + 1;
  }
  for (auto& entry : by_number_) {
    entry.second = renumbered[entry.second];
  }
  for (auto& entry : by_key_) {
    entry.second = renumbered[entry.second];
  }
  for (auto& entry : spellings_) {
    entry.first = renumbered[entry.first];
  }
  return renumbered;
}

std::vector<std::string> NodeIds::take_spellings() {
  std::size_t counted = 0;
  while (counted < size() && numbers_[counted] == static_cast<double>(counted + 1)) {
    ++counted;
  }
  std::vector<std::string> all(counted == size() && spellings_.empty() ? 0 : size());
  for (auto& [node, spelling] : spellings_) {
    all[node] = std::move(spelling);
  }
  spellings_ = decltype(spellings_)();
  for (std::size_t node = 0; node < all.size(); ++node) {
    if (all[node].empty()) {
      all[node] = spell_number(numbers_[node]);
    }
  }
  return all;
}

}  // namespace netprox
