#pragma once

#include "framework/runtime/splitting/iteration.hpp"

// Reading the user's terms after an observed round. Arrays hold member after member.

namespace netprox {

bool is_constraint(const Term& term);

/// The user's variables, from an array `x` that stands for z-hat; an edge's own are z-tilde.
/// Without one, all are z-tilde, and the term table must be on slots.
const double* variables_of(Iteration& iteration, const TermTable& term_table, Range range,
                           const double* x, Scratch& scratch);
/// Their units.
const double* units_of(Iteration& iteration, const TermTable& term_table, Range range,
                       Scratch& scratch);

/// A x + b, where each member has `size` variables.
const double* arguments_of(const Affine& map, Range range, const double* variables,
                           std::size_t size, Scratch& scratch);

/// The term tables that this rank counts, of those that `wanted` takes.
Schedule schedule_of_term_tables(const Program& program, bool (*wanted)(const Term&));

/// Calls visit(term table, range, the piece's number) for all chunks, and logs any failure.
template <typename Visit>
void for_term_tables(Iteration& iteration, const Schedule& schedule, const Visit& visit) {
  iteration.workers().run(schedule, [&](const Piece& piece, std::size_t p) {
    const TermTable& term_table = iteration.program().term_tables[piece.batch];
    try {
      piece.for_chunks([&](Range range) { visit(term_table, range, p); });
    } catch (const BlockFailure& failure) {
      iteration.note(term_table.places, failure);
    }
  });
}

}  // namespace netprox
