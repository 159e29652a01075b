#pragma once

#include <netprox/load.hpp>

#include "dsl/elaborate/scope/environment.hpp"

namespace netprox::elaborate {

/// Runs all but the blocks and the `late` statements: fills in the environment's constants, plugins
/// and network, and returns the solver's options. Throws Error.
Options run_top_level(const syntax::File& file, const std::set<const syntax::Statement*>& late,
                      const LoadSettings& settings, Environment& environment);

/// After run_top_level.
std::vector<Param> params_in_force(const syntax::File& file, const Environment& environment);

}  // namespace netprox::elaborate
