#pragma once

#include "dsl/elaborate/scope/context.hpp"
#include "dsl/elaborate/values/row_expression.hpp"

/// Which site works out each row of an expression: the row's home. All ranks choose alike.
namespace netprox::elaborate {

/// The sums of columns at the leaves of a Joint's expressions, each once.
std::vector<const RowExpression*> sums_in(const Joint& joint);

/// The same, with each constant column worked out, so that a home can hold it.
Joint settled_for_homes(Context& top, Joint joint);

/// A home holds every constant that the row's operations use. Among such sites it is one with the
/// cells that no variable multiplies, such as the label, so that those never travel; and then the
/// one with most cells. A site in `wished`, if that is given, goes before all others that can
/// serve.
std::vector<Index> homes_by_row(Context& top, const Joint& joint,
                                std::span<const Index> wished = {});

/// One site for all the rows of all of these.
Index home_for_all(Context& top, const std::vector<Joint>& joints);

/// Numbers rows by who holds their cells in some columns, and by one further number of each.
struct Patterns {
  Patterns(std::span<const ColumnPtr> columns, std::span<const Index> further);

  std::vector<Index> of_row;
  std::vector<Index> first_rows;  ///< of each pattern
};

}  // namespace netprox::elaborate
