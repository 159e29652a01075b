#pragma once

#include <vector>

#include "framework/scaling/pool.hpp"

namespace netprox {

/// For each number of the pool, the least that any chain of rows or terms joins it to. Entries with
/// different ones, such as the channels of a signal under a separable penalty, are separate
/// problems. Every rank must call it.
std::vector<Index> separate_parts(const Program& program, const Pool& pool, Transport& transport);

}  // namespace netprox
