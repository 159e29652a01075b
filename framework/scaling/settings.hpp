#pragma once

#include <cstddef>

// The thresholds of the choice of coordinates.

namespace netprox::settings {

// Whitening.

/// Below this condition number of the scaled Gram matrix, whitening saves less than it costs.
inline constexpr double whitening_condition = 100;
/// A lone node's factorisation has lost half its digits at this one.
inline constexpr double lone_whitening_condition = 1e8;
/// An eigenvalue below this share of the largest is the rounding of a 0.
inline constexpr double null_eigenvalue = 1e-14;
/// Whitening may take this many multiplications, or as many as this many rounds on the data.
inline constexpr double free_whitening_work = 2e8;
inline constexpr double whitening_rounds = 200;

// The units of the entries.

/// How much a row's constant counts, beside one coefficient. Coefficients fix the ratios of units;
/// constants must fix only the common factor, since they may be offsets or big-Ms.
inline constexpr double constant_weight = 1e-2;
/// Likewise for taking a cost's argument to be about 1, where it has no constant.
inline constexpr double guess_weight = 1e-9;
/// A constant is odd below this, or this share of its term's largest, or above its inverse.
inline constexpr double least_constant = 1e-12;
/// A coefficient below this share of the largest in both its row and its column is left out.
inline constexpr double dust = 1e-8;
/// Conjugate gradients end at this typical error in a logarithm: the fine one where narrow rows, of
/// at least this weight, are out of balance, and the coarse one where only wide rows are.
inline constexpr double fine_tolerance = 1e-5;
inline constexpr double coarse_tolerance = 0.3;
inline constexpr double narrow_row_weight = 0.25;
/// The same for the pooled units. Rows of 400 entries pull so weakly that the fine one passed
/// coefficients whose units were all off by a factor of 300.
inline constexpr double pooled_tolerance = 1e-8;
/// Or after so many visits to coefficients, within these numbers of sweeps.
inline constexpr double equilibration_work = 4e6;
inline constexpr double least_sweeps = 5;
inline constexpr double most_sweeps = 400;
/// Places get units of their own where the logarithms of the coefficients in a row, scaled by
/// their variables' units, have a greater variance than this.
inline constexpr double balanced_variance = 1e-6;
/// Beyond this many pooled unknowns, wide rows alone do not call for that. So long a vector has few
/// places, and on a tall table the second pass changed nothing and took a tenth of the run.
inline constexpr std::size_t large_pool = 100'000;
/// The members of a batch that stand for it, where they share their units. Fewer do, down to the
/// fewest, where they would have more than so many coefficients.
inline constexpr std::size_t pooled_members = 4096;
inline constexpr std::size_t fewest_pooled_members = 64;
inline constexpr std::size_t pooled_coefficients = 2'000'000;
/// Units stay between this and its inverse, so that their squares and steps are finite.
inline constexpr double greatest_unit = 1e120;

// The unit of cost.

/// The members of a batch whose costs are tried.
inline constexpr std::size_t sampled_members = 64;
/// Rows of a separable function whose sizes are within so many powers of 2 are tried as one.
inline constexpr int octaves_alike = 3;
/// No cost is taken to grow faster than this power of its argument.
inline constexpr double steepest_power = 8;
/// An entry whose own costs are below this share of its part's has its dual held to them.
inline constexpr double slight_cost = 1e-2;

}  // namespace netprox::settings
