#include "dsl/elaborate/joint/algebra.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "dsl/data/table/cells.hpp"
#include "dsl/elaborate/values/operators.hpp"
#include "framework/model/affine.hpp"

namespace netprox::elaborate {
namespace {

RowPtr shared(RowExpression expression) {
  return std::make_shared<const RowExpression>(std::move(expression));
}

Linear plus(const Linear& a, const Linear& b) {
  Sum total;
  total.add(a);
  total.add(b);
  return as_linear(std::move(total).total());
}

Joint lifted(const Linear& x, const std::shared_ptr<const JointRows>& rows) {
  const Extent extent = x.extent();
  if (!extent.is_scalar() && extent.rows != rows->keys.size()) {
    fail(fmt::format("sizes do not match: {} and {} rows of a joint table", extent.describe(),
                     rows->keys.size()));
  }
  Joint joint{{}, {}, rows};
  for (std::size_t c = 0; c < extent.cols; ++c) {
    joint.columns.push_back(
        shared({.rest = x.take(Positions::run(0, extent.rows), Positions::run(c, 1))}));
  }
  return joint;
}

/// Calls combine(the operands' expressions) for each column; one column serves for all.
template <typename Combine>
Joint by_column(Context& top, const std::vector<Value>& operands, const Combine& combine) {
  const std::vector<Joint> parts = on_same_rows(top, operands);
  const Joint& widest = *std::ranges::max_element(parts, {}, [](const Joint& part) {
    return std::pair(part.columns.size() != 1, part.names.size());
  });
  Joint result{
      {}, widest.columns.size() == 1 ? std::vector<std::string>() : widest.names, widest.rows};
  for (std::size_t k = 0; k < parts.size(); ++k) {
    spread(extent_of(operands[k]), widest.extent());
  }
  for (std::size_t c = 0; c < widest.columns.size(); ++c) {
    std::vector<RowPtr> expressions(parts.size());
    std::ranges::transform(parts, expressions.begin(), [c](const Joint& part) {
      return part.columns[part.columns.size() == 1 ? 0 : c];
    });
    result.columns.push_back(combine(expressions, *result.rows));
  }
  return result;
}

/// A column with no values yet, held where all of these are.
JointColumn where_all_are(Context& top, std::span<const ColumnPtr> columns, const JointRows& rows) {
  JointColumn result;
  std::vector holders(rows.keys.size(), HolderSets::everyone);
  for (const ColumnPtr& column : columns) {
    require_numbers(*column);
    result.sources.insert(column->sources.begin(), column->sources.end());
    std::ranges::transform(holders, column->holders.all(), holders.begin(), [&](Index a, Index b) {
      return top.environment.joints.sets.common(a, b);
    });
  }
  result.holders = holders;
  if (const std::size_t apart = result.holders.find(HolderSets::nobody); apart < holders.size()) {
    fail(fmt::format("for {}, no one site holds all of the columns '{}'", rows.describe(apart),
                     fmt::join(result.sources, "', '")),
         "this is worked out where the cells are; only sums of columns need no such site");
  }
  return result;
}

RowPtr on_constants(Context& top, const std::vector<RowPtr>& operands, const JointRows& rows,
                    const RowExpression::Operation& operation) {
  std::vector<ColumnPtr> columns;
  std::vector<Index> own = index_range(0, rows.keys.size());
  for (const RowPtr& operand : operands) {
    const JointColumn& column = *columns.emplace_back(as_column(top, *operand, rows));
    std::erase_if(own, [&](Index row) { return std::isnan(column.values[row]); });
  }
  JointColumn result = where_all_are(top, columns, rows);
  std::vector results(rows.keys.size(), no_number);
  const auto work_out = [&](std::span<const Index> some) {
    std::vector<Value> values;
    for (std::size_t k = 0; k < operands.size(); ++k) {
      const bool is_one_number =
          operands[k]->columns.empty() && operands[k]->rest.extent().is_scalar();
      values.emplace_back(is_one_number ? operands[k]->rest.offset
                                        : Array(Numbers(columns[k]->take(some).values.all())));
    }
    const Numbers numbers = as_array(operation(top, std::move(values))).dense();
    require_finite(numbers, "a joint value");
    for (std::size_t k = 0; k < some.size(); ++k) {
      results[some[k]] = numbers.of(0)[numbers.size() == 1 ? 0 : k];
    }
  };
  // After a fault, row by row to find its key.
  if (!own.empty() && top.attempt([&] { work_out(own); })) {
    for (const Index& row : own) {
      if (const auto fault = top.attempt([&] { work_out({&row, 1}); })) {
        fail(fmt::format("for {}: {}", rows.describe(row), fault->message), fault->hint);
      }
    }
  }
  result.values = std::move(results);
  return RowExpression::of_column(std::make_shared<const JointColumn>(std::move(result)));
}

RowPtr operated(Context& top, std::vector<RowPtr> operands, const JointRows& rows,
                const RowExpression::Operation& operation) {
  if (std::ranges::all_of(operands, &RowExpression::is_constant)) {
    return on_constants(top, operands, rows, operation);
  }
  std::size_t depth = 0;
  for (RowPtr& operand : operands) {
    depth = std::max(depth, operand->depth + 1);
    if (operand->is_constant() && !operand->columns.empty()) {
      operand = RowExpression::of_column(as_column(top, *operand, rows));
      require_numbers(*operand->columns[0]);
    }
  }
  if (depth > max_composition) {
    fail(fmt::format("operations on a joint table nest beyond the limit of {}", max_composition));
  }
  return shared({.operands = std::move(operands), .operation = operation, .depth = depth});
}

/// Of sums.
RowPtr added(const std::vector<RowPtr>& terms) {
  const auto has_columns = [](const RowPtr& term) { return !term->columns.empty(); };
  const bool keeps_deliveries = std::ranges::count_if(terms, has_columns) == 1;
  RowExpression total;
  std::vector<Linear> coefficients{total.coefficients};
  for (const RowPtr& term : terms) {
    for (const ColumnPtr& column : term->columns) {
      require_numbers(*total.columns.emplace_back(column));
    }
    coefficients.push_back(keeps_deliveries ? term->coefficients
                                            : scaled(term->coefficients, Array(term->factor)));
    total.rest = plus(total.rest, term->rest);
    if (keeps_deliveries && has_columns(term)) {
      total.factor = term->factor;
      total.deliveries = term->deliveries;
    }
  }
  total.coefficients = stack(coefficients);
  return shared(std::move(total));
}

/// A sum times one number, where that is a sum again; else null.
RowPtr times_number(const RowExpression& sum, const Linear& number) {
  const bool is_constant = number.map.columns().empty();
  if (!sum.is_sum() || !(is_constant || (sum.is_constant() && !number.has_atoms()))) {
    return nullptr;
  }
  std::ranges::for_each(sum.columns, [](const ColumnPtr& column) { require_numbers(*column); });
  if (is_constant) {
    RowExpression result = sum;
    result.factor = *product(Array(sum.factor), number.offset).dense().of(0);
    result.rest = scaled(sum.rest, number.offset);
    return shared(std::move(result));
  }
  // Zeros here would be repeated in every row.
  const Linear rest = product(sum.rest.offset, number);
  return shared({sum.columns,
                 sum.columns.empty() ? sum.coefficients : product(sum.coefficients.offset, number),
                 {rest.map.without_zeros(), rest.offset},
                 sum.factor});
}

RowPtr multiplied(Context& top, const std::vector<RowPtr>& pair, const JointRows& rows,
                  std::string_view sign, Written written) {
  const bool divides = sign.back() == '/';
  for (std::size_t k = divides ? 1 : 0; k < 2; ++k) {
    const RowExpression& number = *pair[k];
    if (number.is_sum() && number.columns.empty() && number.rest.extent().is_scalar() &&
        (number.is_constant() || !divides)) {
      const Linear factor =
          divides ? Linear::constant(entrywise(Binary::divide, Array(1.0), number.rest.offset))
                  : number.rest;
      if (RowPtr result = times_number(*pair[1 - k], factor)) {
        return result;
      }
    }
  }
  return operated(top, pair, rows, [=](Context& site, std::vector<Value> values) {
    return times(site, values[0], divides ? "./" : ".*", values[1], written);
  });
}

Value add_all(Context& /*site*/, std::vector<Value> values) {
  Sum total;
  for (Value& value : values) {
    total.add(std::exchange(value, Array(0.0)));
  }
  return std::move(total).total();
}

RowPtr summed(Context& top, const std::vector<RowPtr>& terms, const JointRows& rows) {
  return std::ranges::all_of(terms, &RowExpression::is_sum) ? added(terms)
                                                            : operated(top, terms, rows, add_all);
}

Joint matrix_product(Context& top, const Joint& a, const Linear& b, Written written) {
  const Extent extent = product_extent(a.extent(), b.extent());
  Joint result{{}, {}, a.rows};
  for (std::size_t c = 0; c < extent.cols; ++c) {
    std::vector<RowPtr> terms;
    for (std::size_t k = 0; k < a.columns.size(); ++k) {
      const RowPtr weight = shared({.rest = b.take({static_cast<Index>(k * extent.cols + c)})});
      terms.push_back(multiplied(top, {a.columns[k], weight}, *a.rows, "*", written));
    }
    result.columns.push_back(summed(top, terms, *a.rows));
  }
  return result;
}

}  // namespace

void require_top(const Context& context) {
  if (!context.is_at_top()) {
    fail("a joint table can be used only at the top of the file, outside any loop over the network",
         "name what you need of it there with 'let' or 'data'");
  }
}

void require_numbers(const JointColumn& column) {
  if (column.is_text()) {
    fail(fmt::format("the column '{}' has text where numbers are needed, first at {}",
                     *column.sources.begin(), column.first_text),
         "dummies(T) makes 0/1 columns of text, and so does a comparison such as T.sex == \"f\"");
  }
}

std::vector<Joint> on_same_rows(Context& top, const std::vector<Value>& operands) {
  require_top(top);
  const auto& rows = std::get<Joint>(*std::ranges::find_if(operands, is<Joint>)).rows;
  std::vector<Joint> parts;
  for (const Value& operand : operands) {
    parts.push_back(is<Joint>(operand) ? std::get<Joint>(operand)
                                       : lifted(as_linear(composed(top, operand)), rows));
    const JointRows& other = *parts.back().rows;
    if (&other != rows.get() && other.keys != rows->keys) {
      fail(fmt::format(
          "these do not have the same rows of a joint table: one has {} and the other {}{}",
          rows->keys.size(), other.keys.size(),
          rows->keys.size() == other.keys.size() ? ", with other keys or in another order" : ""));
    }
  }
  return parts;
}

ColumnPtr as_column(Context& top, const RowExpression& constant, const JointRows& rows) {
  if (!constant.is_constant()) {
    fail("expected a constant, found an expression with variables");
  }
  if (constant.is_one_column()) {
    return constant.columns[0];
  }
  JointColumn result = where_all_are(top, constant.columns, rows);
  const Numbers rest = constant.rest.offset.dense();
  const Numbers coefficients = constant.coefficients.offset.dense();
  std::vector<double> values(rows.keys.size());
  for (std::size_t row = 0; row < values.size(); ++row) {
    double sum = 0;
    for (std::size_t k = 0; k < constant.columns.size(); ++k) {
      sum += coefficients.of(0)[k] * constant.columns[k]->values[row];
    }
    values[row] = constant.factor * sum + rest.of(0)[rest.size() == 1 ? 0 : row];
  }
  result.values = std::move(values);
  return std::make_shared<const JointColumn>(std::move(result));
}

Value opposite(Context& top, const Value& value) {
  return is<Joint>(value) ? joint_product(top, Array(-1.0), "*", value, {}) : negate(value);
}

Joint joint_sum(Context& top, const Value& a, const Value& b) {
  return by_column(top, {a, b}, [&](const std::vector<RowPtr>& terms, const JointRows& rows) {
    return summed(top, terms, rows);
  });
}

Joint joint_product(Context& top, const Value& a, std::string_view sign, const Value& b,
                    Written written) {
  require_top(top);
  const std::vector<Value> pair{composed(top, a), composed(top, b)};
  const auto is_number = [](const Value& value) { return extent_of(value).is_scalar(); };
  if (sign.front() == '.' || is_number(pair[1]) || (sign == "*" && is_number(pair[0]))) {
    return by_column(top, pair, [&](const std::vector<RowPtr>& factors, const JointRows& rows) {
      return multiplied(top, factors, rows, sign, written);
    });
  }
  if (sign == "/" || is<Joint>(b)) {
    fail(fmt::format("{} cannot take a joint table on its right, nor divide one by a vector", sign),
         fmt::format("write .{} to work row by row, or dot(u, v) for a sum of products", sign));
  }
  return matrix_product(top, std::get<Joint>(a), as_linear(pair[1]), written);
}

Joint by_entry(Context& top, const std::vector<Value>& operands,
               const RowExpression::Operation& operation) {
  return by_column(top, operands, [&](const std::vector<RowPtr>& parts, const JointRows& rows) {
    return operated(top, parts, rows, operation);
  });
}

ColumnPtr indicator_of(const JointColumn& column, const std::string& text) {
  JointColumn result{column.sources, column.holders, column.values};
  for (double& value : result.values.stored()) {
    if (!std::isnan(value)) {
      value = column.texts[static_cast<std::size_t>(value)] == text ? 1 : 0;
    }
  }
  return std::make_shared<const JointColumn>(std::move(result));
}

}  // namespace netprox::elaborate
