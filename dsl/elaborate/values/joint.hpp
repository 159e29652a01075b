#pragma once

#include <memory>
#include <string>
#include <vector>

#include "dsl/data/share/join.hpp"
#include "dsl/elaborate/values/array.hpp"

namespace netprox::elaborate {

struct RowExpression;
using RowPtr = std::shared_ptr<const RowExpression>;

/// A joint table, or a matrix of expressions that has a row for each of some of its rows.
struct Joint {
  std::vector<RowPtr> columns;
  std::vector<std::string> names;  ///< none, or one for each column
  std::shared_ptr<const JointRows> rows;

  Extent extent() const { return {rows->keys.size(), columns.size()}; }
  std::size_t column(const std::string& name) const;
  Joint take(const Positions& some_rows, const Positions& some_cols) const;
};

}  // namespace netprox::elaborate
