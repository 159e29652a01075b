#pragma once

#include <netprox/load.hpp>

#include "dsl/elaborate/scope/environment.hpp"

namespace netprox::elaborate {

/// Runs every statement but the blocks: fills in the environment's constants, plugins and network,
/// and returns the solver's options. Throws Error.
Options run_top_level(const syntax::File& file, const LoadSettings& settings,
                      Environment& environment);

}  // namespace netprox::elaborate
