#include "dsl/elaborate/joint/placed.hpp"

#include "dsl/elaborate/composition/atoms.hpp"
#include "dsl/elaborate/joint/homes.hpp"
#include "dsl/elaborate/values/operators.hpp"

namespace netprox::elaborate {

Placed::Placed(Context& top, Joint joint, const std::vector<Index>& homes, syntax::Span span)
    : joint_(std::move(joint)), rows_(rows_by_site(homes)) {
  for (const auto& site : rows_) {
    sites_.insert(site.first);
  }
  for (const RowExpression* sum : sums_in(joint_)) {
    if (!sum->is_constant() && !sum->columns.empty()) {
      delivered_[sum] = deliver(top, *sum, homes, span);
    }
  }
}

Placed Placed::by_row(Context& top, const Joint& joint, syntax::Span span) {
  const Joint settled = settled_for_homes(top, joint);
  return {top, settled, homes_by_row(top, settled), span};
}

Value Placed::sum_at(Context& site, Index node, const RowExpression& sum) const {
  const std::vector<Index>& rows = rows_.at(node);
  if (sum.is_one_column()) {
    return Array(Numbers(sum.columns[0]->take(rows).values.all()));
  }
  const Linear rest =
      imported(site, sum.rest.extent().is_scalar() ? sum.rest : sum.rest.take(rows));
  if (sum.columns.empty()) {
    return sum.is_constant() ? Value(rest.offset) : Value(rest);
  }
  return subtract(rest, scaled(delivered_.at(&sum).at(node), Array(-sum.factor)));
}

Value Placed::at(Context& site, Index node) const {
  std::map<const RowExpression*, Value> known;
  const std::function<Value(const RowPtr&)> value_of = [&](const RowPtr& expression) {
    if (const auto found = known.find(expression.get()); found != known.end()) {
      return found->second;
    }
    std::vector<Value> operands;
    std::ranges::transform(expression->operands, std::back_inserter(operands), std::cref(value_of));
    return known[expression.get()] =
               expression->is_sum()
                   ? sum_at(site, node, *expression)
                   : composed(site, expression->operation(site, std::move(operands)));
  };
  const std::size_t rows = rows_.at(node).size();
  std::vector<Linear> columns;
  bool is_constant = true;
  for (const RowPtr& column : joint_.columns) {
    columns.push_back(as_linear(value_of(column)).spread_to({rows, 1}));
    is_constant = is_constant && column->is_constant();
  }
  const Linear matrix = columns.size() == 1
                            ? columns[0]
                            : stack(columns).reshaped({columns.size(), rows}).transposed();
  return is_constant ? Value(matrix.offset) : Value(matrix);
}

}  // namespace netprox::elaborate
