#pragma once

#include <cstddef>
#include <map>
#include <string>

#include "dsl/elaborate/environment.hpp"

namespace netprox::elaborate {

/// For each name that the blocks use, where the last statement that does so starts.
using LastUses = std::map<std::string, std::size_t>;

/// Refuses unknown names, functions and arguments in all blocks, whether or not they apply to
/// any node or edge. The statements at the top must have run.
LastUses check_names(const syntax::File& file, const Environment& environment);

}  // namespace netprox::elaborate
