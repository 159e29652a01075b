#pragma once

#include <span>

#include "dsl/elaborate/composition/nonlinear.hpp"
#include "dsl/elaborate/values/row_expression.hpp"

/// Operations that keep the rows of a joint table. They stand at the top, and some operand is a
/// Joint.
namespace netprox::elaborate {

inline bool any_joint(std::span<const Value> values) {
  return std::ranges::any_of(values, is<Joint>);
}

/// A Fault anywhere else.
void require_top(const Context& context);

/// The operands as Joints with the same rows.
std::vector<Joint> on_same_rows(Context& top, const std::vector<Value>& operands);

/// A constant as one column, worked out where all its cells are held. It may be text.
ColumnPtr as_column(Context& top, const RowExpression& constant, const JointRows& rows);
/// A Fault for a column of text.
void require_numbers(const JointColumn& column);

/// Of any value.
Value opposite(Context& top, const Value& value);
Joint joint_sum(Context& top, const Value& a, const Value& b);
/// `sign` is one of * / .* ./
Joint joint_product(Context& top, const Value& a, std::string_view sign, const Value& b,
                    Written written);
/// Any other operation, entry by entry.
Joint by_entry(Context& top, const std::vector<Value>& operands,
               const RowExpression::Operation& operation);

/// 1 where a column of text has this text, and else 0.
ColumnPtr indicator_of(const JointColumn& column, const std::string& text);

}  // namespace netprox::elaborate
