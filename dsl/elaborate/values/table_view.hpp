#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "dsl/data/table/table.hpp"
#include "dsl/elaborate/values/array.hpp"

namespace netprox::elaborate {

/// Rows and columns of a table, for each member of a group. Nothing is copied, and no cell has to
/// be a number, until the view is used as numbers.
struct TableView {
  explicit TableView(Table whole);

  Table table;
  Positions rows;
  Positions cols;
  bool is_row_as_vector = false;  ///< one row, picked by a single subscript

  Extent extent() const;
  std::size_t members() const { return joint_members(rows, cols); }

  struct Cell {
    std::size_t row = 0;
    std::size_t col = 0;
  };
  /// Where in `table` a member's k-th entry stands.
  Cell cell(std::size_t member, std::size_t k) const {
    return {rows.at(member, k / cols.size), cols.at(member, k % cols.size)};
  }

  /// Empty for a plain matrix.
  std::vector<std::string> names() const;
  /// The place among `cols` of the column with this name.
  std::size_t column(const std::string& name) const;

  TableView take(const Positions& inner_rows, const Positions& inner_cols) const;
  Array to_array() const;
  Table to_table() const;
};

}  // namespace netprox::elaborate
