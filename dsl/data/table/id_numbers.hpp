#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dsl/data/table/cells.hpp"
#include "dsl/data/table/hash_slots.hpp"

namespace netprox {

/// Numbers ids, such as nodes' or a table's keys, in order of first appearance.
class IdNumbers {
 public:
  static constexpr Index none = HashSlots::none;

  /// `expected` is about the number of ids that will be met, repeats included.
  explicit IdNumbers(std::size_t expected)
      : array_limit_(2.0 * static_cast<double>(expected) + 1024) {}

  /// The numbers of the ids in these columns, row by row. A new id gets the next number.
  std::vector<Index> add(const Table& table, std::span<const std::size_t> cols);
  /// The same, but a new id gets `none`.
  std::vector<Index> look_up(const Table& table, std::span<const std::size_t> cols);
  std::optional<Index> find(const Id& id) const;

  std::size_t size() const { return values_.size(); }
  /// NaN for a name.
  double value(Index number) const { return values_[number]; }
  /// As first met.
  std::string spelling(Index number) const;
  std::vector<std::string> spellings() const;
  bool are_all_numbers() const;
  /// Whether they are 1 ... n, in this order and spelt so.
  bool count_from_one() const;
  /// The first two spellings met of one number that may be two ids: 1.1 and 1.10, 1E5 and 10E4.
  const std::optional<std::pair<std::string, std::string>>& merged_spellings() const {
    return merged_spellings_;
  }

  /// Renumbers the ids, which must all be numbers, in ascending order. Returns the new numbers.
  std::vector<Index> sort();

 private:
  struct Query {
    IdView id;
    HashSlots::Hash hash = 0;  ///< unless it belongs in the array
  };

  bool is_in_array(double value) const;
  Query query(IdView id) const;
  IdView view(Index number) const;
  Index find(const Query& query) const;
  Index insert(const Query& query);
  void compare_spellings(Index known, IdView id);
  std::vector<Index> numbers_of(const Table& table, std::span<const std::size_t> cols, bool adds);

  double array_limit_;
  std::vector<double> values_;
  Spellings spellings_;
  std::vector<Index> by_small_value_;  ///< for whole ids below array_limit_
  HashSlots by_hash_;                  ///< for the others
  std::optional<std::pair<std::string, std::string>> merged_spellings_;
};

}  // namespace netprox
