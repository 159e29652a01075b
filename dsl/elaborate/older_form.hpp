#pragma once

#include "dsl/elaborate/scope/environment.hpp"

/// Warnings about split tables that are joined by hand, where `joint` would do it right.
namespace netprox::elaborate {

/// For a function of a summand that is not linear: its values do not add up to that of the table.
void review_summands(const syntax::File& file, Environment& environment);

/// For edges that tie a variable, entry by entry, whose labels differ from node to node. Every rank
/// must call it.
void review_labels(const Problem& problem, Environment& environment);

}  // namespace netprox::elaborate
