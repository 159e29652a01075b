#pragma once

#include <set>

#include "dsl/elaborate/scope/environment.hpp"

namespace netprox::elaborate {

/// All that the blocks define.
std::set<std::string> names_of_blocks(const syntax::File& file);

/// The statements of the top that run in the order of the blocks, once the nodes have their ranks:
/// those that build the model, and data that depends on them or on the blocks.
std::set<const syntax::Statement*> late_statements(const syntax::File& file,
                                                   const std::set<std::string>& block_names);

/// Runs those and the blocks. Every rank must call it, and all throw the same fault.
Problem run_model(const syntax::File& file, const std::set<const syntax::Statement*>& late,
                  Environment& environment);

}  // namespace netprox::elaborate
