#include <fmt/format.h>

#include "dsl/elaborate/values/fault.hpp"
#include "dsl/elaborate/values/row_expression.hpp"
#include "dsl/syntax/source_file.hpp"
#include "dsl/syntax/suggest.hpp"

namespace netprox::elaborate {
namespace {

/// Takes rows of expressions, and keeps shared what they share.
class RowTaker {
 public:
  explicit RowTaker(std::vector<Index> rows) : rows_(std::move(rows)) {}

  RowPtr operator()(const RowPtr& whole) {
    if (const auto known = taken_.find(whole.get()); known != taken_.end()) {
      return known->second;
    }
    RowExpression part = *whole;
    part.deliveries = RowExpression().deliveries;
    for (ColumnPtr& column : part.columns) {
      column = std::make_shared<const JointColumn>(column->take(rows_));
    }
    part.rest = part.rest.extent().is_scalar() ? part.rest : part.rest.take(rows_);
    std::ranges::transform(part.operands, part.operands.begin(), std::ref(*this));
    return taken_[whole.get()] = std::make_shared<const RowExpression>(std::move(part));
  }

  std::shared_ptr<const JointRows> operator()(const JointRows& whole) const {
    JointRows part{{}, {}, whole.has_key};
    for (const Index row : rows_) {
      part.keys.push_back(whole.keys[row]);
      part.first_sites.push_back(whole.first_sites[row]);
    }
    return std::make_shared<const JointRows>(std::move(part));
  }

 private:
  std::vector<Index> rows_;
  std::map<const RowExpression*, RowPtr> taken_;
};

}  // namespace

RowPtr RowExpression::of_column(ColumnPtr column) {
  return std::make_shared<const RowExpression>(
      RowExpression{{std::move(column)}, Linear::constant(Array(1.0))});
}

bool RowExpression::is_one_column() const {
  return is_constant() && columns.size() == 1 && factor == 1 &&
         coefficients.offset.dense().are_all(1) && rest.offset.stored().are_all(0);
}

std::size_t Joint::column(const std::string& name) const {
  if (const auto found = Table::of_numbers(0, names.size(), {}, names).find_column(name)) {
    return *found;
  }
  fail(fmt::format("the joint table has no column '{}'", syntax::shortened(name)),
       names.empty() ? "these columns have no names"
                     : syntax::suggest(name, names, "its columns are"));
}

Joint Joint::take(const Positions& some_rows, const Positions& some_cols) const {
  Joint part{{}, {}, rows};
  for (const Index c : some_cols.uniform()) {
    part.columns.push_back(columns[c]);
    if (!names.empty()) {
      part.names.push_back(names[c]);
    }
  }
  if (!some_rows.is_all_of(extent().rows)) {
    RowTaker taker(some_rows.uniform());
    std::ranges::transform(part.columns, part.columns.begin(), std::ref(taker));
    part.rows = taker(*rows);
  }
  return part;
}

}  // namespace netprox::elaborate
