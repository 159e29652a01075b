#pragma once

#include "dsl/elaborate/expressions/evaluator.hpp"

/// Statements to the terms of the evaluator's group.
namespace netprox::elaborate {

/// `cost expr`
void add_cost(Evaluator& evaluator, const syntax::Expr& expr);

/// `subject to expr`; `multiplier` is its name, or "". Returns the number of its multipliers.
std::size_t add_constraint(Evaluator& evaluator, const syntax::Expr& expr,
                           const std::string& multiplier);

/// The bounds of a declaration. Returns the sign that they give the variable.
Sign add_bounds(Evaluator& evaluator, const syntax::Expr& relation);

}  // namespace netprox::elaborate
