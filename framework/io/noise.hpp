#pragma once

#include <netprox/solution.hpp>

// For people's eyes only: the JSON and the tables keep every number as it is.
namespace netprox {

/// The values, with 0 for what is noise around zero. Small is not enough, since units are raw: a
/// number is held against the same entry elsewhere, and against its vector only on more evidence.
Values without_noise(const Solution& solution);

/// The same for a number on its own, such as an objective.
double without_noise(double number);

}  // namespace netprox
