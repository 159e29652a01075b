#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "dsl/elaborate/values/value.hpp"

namespace netprox::elaborate {

/// Adds up constants, affine expressions and costs, in time linear in their total size.
class Sum {
 public:
  /// `span` is where the value was written.
  void add(const Value& value, syntax::Span span = {});
  Value total() &&;

 private:
  Value affine_part() const;
  void merge_latest_maps();

  std::optional<Array> offset_;
  std::vector<Sparse> maps_;
  std::size_t merged_ = 0;  ///< of the maps
  std::optional<Costs> costs_;
  syntax::Span affine_span_;
};

/// For operands that meet entry by entry: a single row taken from a table serves as a vector where
/// another operand is one, though it stays a matrix in a product.
void align_rows(std::span<Value> operands);

// These take affine expressions, and costs with constant weights.
Value negate(const Value& value);
Value subtract(const Value& a, const Value& b);
/// `sign` is one of * / .* ./
Value multiply(const Value& a, std::string_view sign, const Value& b);
Value transpose(const Value& value);

Linear sum_of_entries(const Linear& x);

/// One long vector; a port gives each of its parts.
Value stack(const std::vector<Value>& parts);
/// [a, b, ...]: a vector of scalars, or a matrix from its rows.
Value make_list(const std::vector<Value>& items);

/// A scalar affine expression as a cost; costs stay as they are.
Costs as_costs(Value value, syntax::Span span);

}  // namespace netprox::elaborate
