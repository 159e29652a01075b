#pragma once

#include <string_view>

#include "dsl/elaborate/composition/atoms.hpp"

/// The operators on any values. What is not convex is no fault until a cost or a constraint uses
/// it.
namespace netprox::elaborate {

/// An operation's text, and where its sign stands.
struct Written {
  syntax::Span span;
  std::size_t sign = 0;
};

/// `sign` is one of * / .* ./
Value times(Context& context, const Value& a, std::string_view sign, const Value& b,
            Written written);

/// left * matrix * right for a row and a column with variables.
Value form_of(Context& context, const Linear& left, const Array& matrix, const Linear& right,
              Written written);

Value raised(Context& context, const Value& base, const Value& exponent, Written written);

/// 1 or 0, entry by entry, where a side has variables.
Value compared(Context& context, const Value& a, std::string_view sign, const Value& b,
               Written written);

/// The greatest, or the least, of at least one part, entry by entry.
Value extreme_of(Context& context, const std::vector<Value>& parts, bool is_max, syntax::Span span);

/// An operation entry by entry that only a report can hold.
Value only_for_reports(Context& context, std::vector<Value> parts, FunctionPtr evaluator,
                       Fault flaw, syntax::Span span);

}  // namespace netprox::elaborate
