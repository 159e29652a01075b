#pragma once

#include "framework/rewrite/rewrite.hpp"

// The rules, in the order in which they apply. Each takes a problem in which every place has a
// shape, and notes in the recovery how to undo it. Every rank must call them.

namespace netprox {

/// For each of the network's variables, whether the nodes must agree on it.
std::vector<bool> agreed_network_variables(const Problem& problem, Transport& transport);

/// Leaves out the ties that an otherwise unused entry can meet, and notes how to work that out.
void substitute_free_entries(Problem& problem, Recovery& recovery, Transport& transport);

/// Notes the sums of the summands, for working out the breaches of the network's constraints.
void note_totals(const Problem& problem, Recovery& recovery);

/// Gives each node its share of the network's terms. That leaves no summand and no total.
void spread_network_terms(Problem& problem, Recovery& recovery);

/// Its place is taken by this where the places are to be merged. That leaves the summands.
void give_network_terms_to_first_node(Problem& problem, Recovery& recovery);

/// Has the runtime report the prox of each function that acts on single entries of the network's
/// variables.
void watch_exact_values(Problem& problem, Recovery& recovery);

/// Gives each node a copy of each variable of the network, which the edges make equal.
void copy_network_variables(Problem& problem, const std::vector<bool>& is_agreed,
                            Recovery& recovery);

/// Likewise where the places are to be merged. The others' variables stay the network's.
void give_network_variables_to_first_node(Problem& problem, Recovery& recovery);

/// Gives a node that uses a variable of its edges or neighbours a port, which the edge ties to it.
/// Merging takes plain ties out again, so it has no use for differences.
void reach_over_edges(Problem& problem, Target target, Recovery& recovery, Transport& transport);

}  // namespace netprox
