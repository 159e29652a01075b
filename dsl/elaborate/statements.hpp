#pragma once

#include "dsl/elaborate/expressions/evaluator.hpp"

namespace netprox::elaborate {

/// Applies a statement that builds the model, in a block or at the top, to the evaluator's group. A
/// report's formula goes to the environment's last report.
void run_statement(const syntax::Statement& statement, Evaluator& evaluator);

/// The value of `data NAME = ...` or `param NAME = ...`.
Value constant_value(const syntax::Statement& statement, Evaluator& evaluator);

/// "'name' is already defined, on line ..."
[[noreturn]] void fail_redefined(const syntax::Word& name, std::size_t defined_at,
                                 const Environment& environment);

}  // namespace netprox::elaborate
