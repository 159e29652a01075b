#pragma once

#include <netprox/problem.hpp>
#include <vector>

#include "dsl/elaborate/expressions/evaluator.hpp"

namespace netprox::elaborate {

/// The terms of `cost expr`.
std::vector<Term> cost_terms(const syntax::Expr& expr, Evaluator& evaluator);

/// The terms of `subject to expr`; `multiplier` is its name, or "".
std::vector<Term> constraint_terms(const syntax::Expr& expr, const std::string& multiplier,
                                   Evaluator& evaluator);

/// A term with only its kind, its map and its source.
Term plain_term(Term::Kind kind, const Linear& linear, syntax::Span span, Evaluator& evaluator);

/// A weighted function, once its plugin has accepted every member.
Term function_term(const Cost& cost, Evaluator& evaluator);

}  // namespace netprox::elaborate
