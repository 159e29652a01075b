#pragma once

#include <cstddef>

namespace netprox::elaborate {

/// Entries of one variable, or of one port on one edge.
constexpr std::size_t max_variable_size = 50'000'000;
/// Entries of all variables in one process, with each edge's copies of those at its ends.
constexpr std::size_t max_total_size = 1'000'000'000;
/// Numbers stored for one value, over all the nodes or edges for which it differs.
constexpr std::size_t max_constant_size = 500'000'000;

/// Items of a comprehension at one place, times those of the ones around it.
constexpr std::size_t max_items = 5'000'000;
/// Loops within one another; and functions of functions, through any number of names.
constexpr std::size_t max_loops = 32;
constexpr std::size_t max_composition = 500;

/// Refuses a value of more than max_constant_size numbers.
void check_constant_size(double numbers);

/// Refuses more than max_total_size entries, or more than this machine could hold. `subject`
/// starts the message, as "the variables have" does.
void check_total_size(double entries, const char* subject);

}  // namespace netprox::elaborate
