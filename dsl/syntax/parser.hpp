#pragma once

#include <cstddef>

#include "dsl/syntax/ast.hpp"
#include "dsl/syntax/source_file.hpp"

namespace netprox::syntax {

/// How deep brackets, prefix operators and exponents may nest.
constexpr std::size_t max_nesting = 200;

/// Throws Error, with the whole message, at the first fault of syntax.
File parse(const SourceFile& source);

}  // namespace netprox::syntax
