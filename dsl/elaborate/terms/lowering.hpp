#pragma once

#include "dsl/elaborate/terms/instances.hpp"

/// Expressions with atoms, to terms that have none. The rules of convexity must have accepted them.
/// At the top every rank must make the same calls.
namespace netprox::elaborate {

void lower_cost(Context& context, const Linear& x, syntax::Span span);

/// x <= 0. Where x is one function and an affine rest, that function is bounded with no new
/// variable.
void lower_at_most_zero(Context& context, const Linear& x, syntax::Span span);

/// x with a variable in each atom's place, which new terms make equal to the atom, or hold on the
/// side of it that the optimum presses against.
Linear without_atoms(Context& context, const Linear& x);

/// Each instance's value is at most its row of `upper`, which has no atom.
void add_upper_bound(Context& context, Instances instances, const Linear& upper, syntax::Span span);

/// For an atom of the top that nodes or edges use: ties to it the variable that they have used.
void define_for_places(Context& top, std::size_t atom);

}  // namespace netprox::elaborate
