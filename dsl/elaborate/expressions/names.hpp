#pragma once

#include "dsl/elaborate/scope/environment.hpp"

namespace netprox::elaborate {

/// Refuses unknown names, functions and arguments in all blocks, whether or not they apply to
/// any node or edge. The statements at the top must have run.
Usage check_names(const syntax::File& file, const Environment& environment);

}  // namespace netprox::elaborate
