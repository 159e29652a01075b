#pragma once

#include "dsl/elaborate/scope/environment.hpp"

namespace netprox::elaborate {

/// Refuses unknown names, functions and arguments in all blocks, whether or not they apply to any
/// node or edge, and in the `late` statements of the top. The others must have run.
Usage check_names(const syntax::File& file, const std::set<const syntax::Statement*>& late,
                  const Environment& environment);

}  // namespace netprox::elaborate
