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

using SaddleDomain = SaddlePattern::Domain;

/// Writes a domain's `pivots` D, and its panels' values with 1 / D on their diagonals. The top
/// comes after the others. `sizes` has, for each pivot, the sign and the size that it has where
/// nothing cancels. One that is lost in the rounding of that size, as for a row that repeats
/// others, is raised: the factors are then those of a matrix nearby.
template <typename Number>
void factor_saddle(const SaddlePattern& pattern, const SaddleDomain& domain,
                   const SaddleMatrix<Number>& matrix, const Number* sizes, Number* pivots,
                   Number* values);

/// A domain's part of a solve with L, in place. The top comes last, once it has its copies added.
template <typename Number>
void solve_forwards(const SaddlePattern& pattern, const SaddleDomain& domain, const Number* values,
                    Number* right);

/// Likewise with D L'. The top comes first.
template <typename Number>
void solve_backwards(const SaddlePattern& pattern, const SaddleDomain& domain, const Number* values,
                     Number* right);

/// A domain's part of missing = right - matrix x, and of gross = |right| + |matrix| |x| unless that
/// is null. The top's entries are whole once they have their copies added.
template <typename Number>
void saddle_residual(const SaddlePattern& pattern, const SaddleDomain& domain,
                     const SaddleMatrix<Number>& matrix, const Number* right, const Number* x,
                     Number* missing, Number* gross);

/// Adds the domains' copies to the top's entries, in their order, and leaves 0 in them.
void add_copies_to_top(const SaddlePattern& pattern, double* entries);

/// The top's part both ways, which is the whole solve where there is no other domain.
template <typename Number>
void solve_saddle(const SaddlePattern& pattern, const Number* values, Number* right) {
  solve_forwards(pattern, pattern.top(), values, right);
  solve_backwards(pattern, pattern.top(), values, right);
}

}  // namespace netprox
