#pragma once

#include "dsl/elaborate/scope/context.hpp"
#include "dsl/elaborate/values/row_expression.hpp"

namespace netprox::elaborate {

using RowsBySite = std::map<Index, std::vector<Index>>;

RowsBySite rows_by_site(std::span<const Index> homes);

/// Brings each row of a sum's columns times its coefficients to the row's home. Returns the rows at
/// this rank's homes. Every rank must call it.
std::map<Index, Linear> deliver(Context& top, const RowExpression& sum,
                                const std::vector<Index>& homes, syntax::Span span);

}  // namespace netprox::elaborate
