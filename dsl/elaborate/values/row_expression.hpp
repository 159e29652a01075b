#pragma once

#include <functional>
#include <map>

#include "dsl/elaborate/values/value.hpp"

namespace netprox::elaborate {

/// A value for each row of a joint table, which has no place yet: only its use tells which site
/// should work out a row. It is a sum of columns, or else an operation on such values.
struct RowExpression {
  /// On values that have an entry for each of a site's rows, or one for all.
  using Operation = std::function<Value(Context&, std::vector<Value>)>;

  /// The columns times the coefficients, once it has been brought to these sites.
  struct Delivery {
    std::vector<Index> homes;  ///< for each row
    std::map<Index, Linear> at_site;
  };

  // factor * (columns * coefficients) + rest, with the last two in the top's variables.
  std::vector<ColumnPtr> columns = {};
  Linear coefficients = Linear::constant(Array(Numbers()));
  Linear rest = Linear::constant(Array(0.0));  ///< one entry, or one for each row
  double factor = 1;
  /// Shared by those that differ only in `factor` and `rest`.
  std::shared_ptr<std::vector<Delivery>> deliveries = std::make_shared<std::vector<Delivery>>();

  std::vector<RowPtr> operands = {};  ///< a constant among them has one column, as it is, or none
  Operation operation = {};
  std::size_t depth = 0;

  static RowPtr of_column(ColumnPtr column);
  bool is_sum() const { return !operation; }
  bool is_constant() const {
    return is_sum() && coefficients.map.columns().empty() && rest.map.columns().empty();
  }
  bool is_one_column() const;
};

}  // namespace netprox::elaborate
