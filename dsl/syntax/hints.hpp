#pragma once

#include <string>
#include <string_view>

#include "dsl/syntax/ast.hpp"

namespace netprox::syntax {

/// Where the grammar has stopped.
struct Stop {
  std::string_view before;  ///< the line up to there
  std::string_view rest;    ///< the text from there on
};

/// What the writer may have meant inside a statement of this kind; or "".
std::string hint_within(Statement::Kind kind, Stop stop);

/// The same where a statement should start; `previous` is the one just ended, or null.
std::string hint_between(const Statement* previous, bool in_block, Stop stop);

}  // namespace netprox::syntax
