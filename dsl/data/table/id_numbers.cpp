#include "dsl/data/table/id_numbers.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "dsl/data/text/number_text.hpp"

namespace netprox {
namespace {

/// A code such as 12E3 passes for a number. Programs write a sign in an exponent.
bool is_code(std::string_view spelling) {
  const std::size_t letter = spelling.find_first_of("eE");
  return letter != std::string_view::npos &&
         spelling.find_first_of("+-.") == std::string_view::npos;
}

/// Ids are looked up this many at a time, so that their waits for memory overlap.
constexpr std::size_t ids_at_once = 64;

bool is_exact(double value) { return std::abs(value) < exact_whole_limit; }

HashSlots::Hash hash_of(IdView id) {
  const std::hash<std::string_view> of_text;
  return static_cast<HashSlots::Hash>(std::isnan(id.number) ? of_text(id.spelling)
                                      : is_exact(id.number) ? std::hash<double>()(id.number)
                                                            : of_text(Id(id).key()));
}

}  // namespace

bool IdNumbers::is_in_array(double value) const {
  return value >= 0 && value < array_limit_ && static_cast<Index>(value) == value;
}

IdNumbers::Query IdNumbers::query(IdView id) const {
  return {id, is_in_array(id.number) ? 0 : hash_of(id)};
}

IdView IdNumbers::view(Index number) const {
  return {values_[number], spellings_.find(number).value_or("")};
}

Index IdNumbers::find(const Query& query) const {
  const IdView id = query.id;
  if (is_in_array(id.number)) {
    const auto at = static_cast<std::size_t>(id.number);
    return at < by_small_value_.size() ? by_small_value_[at] : none;
  }
  return by_hash_.find(query.hash, [&](Index known) {
    return std::isnan(id.number)
               ? spellings_.find(known) == id.spelling
               : values_[known] == id.number &&
                     (is_exact(id.number) || Id(view(known)).key() == Id(id).key());
  });
}

Index IdNumbers::insert(const Query& query) {
  const auto number = static_cast<Index>(size());
  values_.push_back(query.id.number);
  spellings_.add(number, query.id.spelling);
  if (is_in_array(query.id.number)) {
    const auto at = static_cast<std::size_t>(query.id.number);
    by_small_value_.resize(std::max(by_small_value_.size(), at + 1), none);
    by_small_value_[at] = number;
  } else {
    by_hash_.add(query.hash, number);
  }
  return number;
}

void IdNumbers::compare_spellings(Index known, IdView id) {
  const bool is_whole = id.number == std::trunc(id.number);
  if (merged_spellings_ || (is_whole && !is_code(id.spelling)) ||
      view(known).spelling == id.spelling) {
    return;
  }
  std::string first = spelling(known);
  std::string second = Id(id).spelling();
  const bool differ_in_zeros =
      !is_whole && (first.starts_with(second) || second.starts_with(first));
  if (first != second && (differ_in_zeros || (is_code(first) && is_code(second)))) {
    merged_spellings_.emplace(std::move(first), std::move(second));
  }
}

std::vector<Index> IdNumbers::numbers_of(const Table& table, std::span<const std::size_t> cols,
                                         bool adds) {
  std::vector<Index> numbers;
  numbers.reserve(table.rows() * cols.size());
  std::vector<Query> queries;
  for (std::size_t row = 0; row < table.rows();) {
    for (queries.clear(); row < table.rows() && queries.size() < ids_at_once; ++row) {
      for (const std::size_t col : cols) {
        by_hash_.prefetch(queries.emplace_back(query(table.id_view(row, col))).hash);
      }
    }
    for (const Query& ahead : queries) {
      if (std::isnan(ahead.id.number)) {
        const Index likely = by_hash_.find(ahead.hash, [](Index /*known*/) { return true; });
        __builtin_prefetch(spellings_.find(likely).value_or("").data());
      }
    }
    for (const Query& next : queries) {
      const Index known = find(next);
      if (known != none && !std::isnan(next.id.number) && !is_in_array(next.id.number)) {
        compare_spellings(known, next.id);
      }
      numbers.push_back(known == none && adds ? insert(next) : known);
    }
  }
  return numbers;
}

std::vector<Index> IdNumbers::add(const Table& table, std::span<const std::size_t> cols) {
  return numbers_of(table, cols, true);
}

std::vector<Index> IdNumbers::look_up(const Table& table, std::span<const std::size_t> cols) {
  return numbers_of(table, cols, false);
}

std::optional<Index> IdNumbers::find(const Id& id) const {
  const Index number = find(query({id.number(), id.spelling()}));
  return number == none ? std::nullopt : std::optional(number);
}

std::string IdNumbers::spelling(Index number) const {
  const auto spelt = spellings_.find(number);
  return spelt ? std::string(*spelt) : spell_number(values_[number]);
}

std::vector<std::string> IdNumbers::spellings() const {
  std::vector<std::string> all;
  all.reserve(size());
  for (Index number = 0; number < size(); ++number) {
    all.push_back(spelling(number));
  }
  return all;
}

bool IdNumbers::are_all_numbers() const {
  return std::ranges::none_of(values_, [](double value) { return std::isnan(value); });
}

bool IdNumbers::count_from_one() const {
  Index counted = 0;
  while (counted < size() && values_[counted] == counted + 1.0) {
    ++counted;
  }
  return counted == size() && spellings_.empty();
}

std::vector<Index> IdNumbers::sort() {
  std::vector<std::pair<double, Index>> order;
  order.reserve(size());
  for (Index number = 0; number < size(); ++number) {
    order.emplace_back(values_[number], number);
  }
  std::sort(order.begin(), order.end(), [&](const auto& a, const auto& b) {
    if (a.first != b.first || a.second == b.second) {
      return a.first < b.first;
    }
    // Long ids may round to one double, so their digits break ties.
    const std::string x = Id(view(a.first > 0 ? a.second : b.second)).key();
    const std::string y = Id(view(a.first > 0 ? b.second : a.second)).key();
    return x.size() != y.size() ? x.size() < y.size() : x < y;
  });
  std::vector<Index> renumbered(size());
  Spellings sorted;
  for (Index number = 0; number < size(); ++number) {
    const auto [value, before] = order[number];
    values_[number] = value;
    renumbered[before] = number;
    if (const auto spelt = spellings_.find(before)) {
      sorted.add(number, *spelt);
    }
  }
  spellings_ = std::move(sorted);
  for (Index& number : by_small_value_) {
    number = number == none ? none : renumbered[number];
  }
  by_hash_.renumber(renumbered);
  return renumbered;
}

}  // namespace netprox
