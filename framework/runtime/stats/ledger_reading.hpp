#pragma once

#include "framework/runtime/splitting/iteration.hpp"

// Reading the user's terms after an observed round. Arrays hold member after member.

namespace netprox {

bool is_constraint(const Term& term);

/// The user's variables, from an array `x` that stands for z-hat; an edge's own are z-tilde.
/// Without one, all are z-tilde, and the ledger must be on slots.
const double* variables_of(Iteration& iteration, const Ledger& ledger, Range range, const double* x,
                           Scratch& scratch);
/// Their units.
const double* units_of(Iteration& iteration, const Ledger& ledger, Range range, Scratch& scratch);

/// A x + b, where each member has `size` variables.
const double* arguments_of(const Affine& map, Range range, const double* variables,
                           std::size_t size, Scratch& scratch);

/// The ledgers that this rank counts, of those that `wanted` takes.
Schedule schedule_of_ledgers(const Program& program, bool (*wanted)(const Term&));

/// Calls visit(ledger, range, the piece's number) for all chunks, and logs any failure.
template <typename Visit>
void for_ledgers(Iteration& iteration, const Schedule& schedule, const Visit& visit) {
  iteration.workers().run(schedule, [&](const Piece& piece, std::size_t p) {
    const Ledger& ledger = iteration.program().ledgers[piece.batch];
    try {
      piece.for_chunks([&](Range range) { visit(ledger, range, p); });
    } catch (const BlockFailure& failure) {
      iteration.note(ledger.places, failure);
    }
  });
}

}  // namespace netprox
