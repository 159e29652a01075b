#pragma once

#include "framework/rewrite/recovery.hpp"

namespace netprox {

enum class Target : std::uint8_t {
  neighbours,  ///< nodes have only their own variables and ports, and edges their own and their
               ///< ends'
  merged,      ///< places may also use the first node's variables, and have summands
};

/// Turns a valid problem into an equivalent one of that kind. Every rank must call it, and all
/// throw the same Error.
Recovery rewrite(Problem& problem, Target target, Transport& transport);

}  // namespace netprox
