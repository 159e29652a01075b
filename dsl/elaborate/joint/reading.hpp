#pragma once

#include "dsl/elaborate/builtins/calls.hpp"

namespace netprox::elaborate {

/// `joint(...)`, for these files of this rank's nodes. Every rank must call it.
Joint joint_of(const Call& call, const std::map<Index, Table>& files);

}  // namespace netprox::elaborate
