#pragma once

#include <netprox/problem.hpp>

// Functions that any plugin gives through its prox and value alone.

namespace netprox {

/// The sum of squares of these rows.
Term sum_of_squares(Affine rows, double weight);

/// The sum over the rows of (distance to the set, or to the function's domain)^2 / (2
/// inverse_weight). There is an inverse weight for each row where `takes_rows_apart`, and else one.
Term squared_distance(Term term, Constants inverse_weight);

/// Whether the nearest point of the set is found row by row, at any steps.
inline bool takes_rows_apart(const Function& function) {
  return function.is_separable() && function.takes_step_per_entry();
}

/// The recession function, lim f(t v) / t, of the term without its offset. That of a set is its
/// cone of endless directions.
Term recession_of(Term term);

}  // namespace netprox
