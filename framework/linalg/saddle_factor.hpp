#pragma once

#include "framework/linalg/saddle_pattern.hpp"

// Numbers for a SaddlePattern, in the order of its pivots. A `Number` is a double, or four of them
// for four matrices side by side; each of those gets the bits that it would get alone.

namespace netprox {

template <typename Number>
struct SaddleMatrix {
  const Number* diagonal;  ///< H and -S
  const Number* entries;   ///< C, as in SaddlePattern::row_of_entry
};

/// Writes the panels' values, with 1 / D on their diagonals. `sizes` has, for each pivot, the sign
/// and the size that it has where nothing cancels. One that is lost in the rounding of that size,
/// as for a row that repeats others, is raised: the factors are then those of a matrix nearby.
template <typename Number>
void factor_saddle(const SaddlePattern& pattern, const SaddleMatrix<Number>& matrix,
                   const Number* sizes, Number* values);

/// Overwrites the right-hand side with the solution.
template <typename Number>
void solve_saddle(const SaddlePattern& pattern, const Number* values, Number* right);

/// missing = right - matrix x, and gross = |right| + |matrix| |x| unless that is null.
template <typename Number>
void saddle_residual(const SaddlePattern& pattern, const SaddleMatrix<Number>& matrix,
                     const Number* right, const Number* x, Number* missing, Number* gross);

}  // namespace netprox
