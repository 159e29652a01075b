#pragma once

#include <netprox/problem.hpp>

namespace netprox {

/// Throws Error where a problem breaks a rule of <netprox/problem.hpp>.
void validate(const Problem& problem, int num_ranks);

}  // namespace netprox
