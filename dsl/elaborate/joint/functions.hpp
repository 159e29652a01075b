#pragma once

#include "dsl/elaborate/builtins/calls.hpp"

namespace netprox::elaborate {

/// A call with a Joint among its unnamed arguments. Every rank must make it.
Value call_on_joint(const Call& call);

}  // namespace netprox::elaborate
