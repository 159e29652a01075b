#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "dsl/data/table.hpp"

namespace netprox {

/// Numbers the nodes by their ids. Whole ids below a bound are looked up in an array.
class NodeIds {
 public:
  /// `expected` is about the number of ids that will be met, repeats included.
  explicit NodeIds(std::size_t expected)
      : array_limit_(2.0 * static_cast<double>(expected) + 1024) {}

  /// The node of a cell's id, which becomes the next node if it is new.
  Index add(const Table& table, std::size_t row, std::size_t col);
  std::optional<Index> find(const Table& table, std::size_t row, std::size_t col) const;
  std::optional<Index> find(const Id& id) const;

  std::size_t size() const { return numbers_.size(); }
  /// NaN for a name.
  double number(Index node) const { return numbers_[node]; }
  bool are_all_numbers() const;

  /// Renumbers the nodes in ascending order of their ids. Returns each one's new number.
  std::vector<Index> sort();
  /// Hands over each node's spelling; or none, where they are 1 ... n.
  std::vector<std::string> take_spellings();

 private:
  bool is_in_array(double number) const;
  std::optional<Index> find_number(double number) const;
  Index add_number(double number);

  double array_limit_;
  std::vector<double> numbers_;
  std::vector<std::pair<Index, std::string>> spellings_;  ///< those that numbers_ does not give
  std::vector<Index> by_small_number_;                    ///< the node + 1, or 0
  std::unordered_map<double, Index> by_number_;
  std::unordered_map<std::string, Index> by_key_;  ///< names, and numbers too long for a double
};

}  // namespace netprox
