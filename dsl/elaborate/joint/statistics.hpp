#pragma once

#include "dsl/elaborate/builtins/calls.hpp"

/// The functions that sum up the columns of a table, whether joint or not.
namespace netprox::elaborate {

/// The sum of all entries, where every column is a sum of columns; that needs no home for any row.
std::optional<Value> plain_sum(Context& top, const Joint& joint);

/// `joint == text`, or `!=`; nothing unless its columns are text.
std::optional<Joint> compared_with_text(Context& top, const Joint& joint, const syntax::Word& sign,
                                        const std::string& text);

}  // namespace netprox::elaborate
