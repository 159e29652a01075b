#pragma once

#include "dsl/elaborate/expressions/evaluator.hpp"

namespace netprox::elaborate {

/// Applies a statement in a block to the evaluator's group, whose members stand at `place`.
void run_statement(const syntax::Statement& statement, Place place, Evaluator& evaluator);

/// The value of `data NAME = ...` or `param NAME = ...`.
Value constant_value(const syntax::Statement& statement, Evaluator& evaluator);

/// "'name' is already defined, on line ..."
[[noreturn]] void fail_redefined(const syntax::Word& name, std::size_t defined_at,
                                 const Environment& environment);

}  // namespace netprox::elaborate
