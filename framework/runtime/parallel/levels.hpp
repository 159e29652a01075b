#pragma once

#include <vector>

#include "framework/runtime/parallel/schedule.hpp"

namespace netprox {

using Level = std::vector<Piece>;

/// Sorts the pieces of a round so that each shares numbers only with the levels next to its own.
/// Even levels are of the first half-step and odd ones of the second. Level 0 is the border, and
/// is empty where there is none.
std::vector<Level> levels_of(const Program& program, const Schedules& schedules);

}  // namespace netprox
