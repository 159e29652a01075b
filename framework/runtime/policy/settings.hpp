#pragma once

#include <cstdint>

// The thresholds of the runtime. Sizes are in the data's units (scaling/units.hpp), and a slack is
// a multiple of the tolerance. docs/performance.md has what is lost without each rule.

namespace netprox::settings {

inline constexpr std::int64_t rounds_between_looks = 10;
inline constexpr std::int64_t never = 1'000'000'000'000'000'000;
/// The relative error that a few operations on doubles leave.
inline constexpr double rounding = 1e-15;
/// Up to this many slots, a step for each entry and a copy of the best iterate cost next to
/// nothing.
inline constexpr double few_slots = 5e4;

// Restarts.

/// Halpern's anchor pulls as if so many rounds had passed. The textbook's 0 spends an epoch's first
/// rounds on averaging; any constant keeps the rate of 1 / k.
inline constexpr double halpern_head_start = 6;
/// Of |g| within an epoch; these two are PDLP's.
inline constexpr double sufficient_decay = 0.2;
inline constexpr double necessary_decay = 0.8;
/// An epoch may take this share of all rounds so far. It grows from the first towards the last
/// whenever doubling the run, from the first review on, has not cut the error as expected.
inline constexpr double first_epoch_share = 0.04;
inline constexpr double last_epoch_share = 0.25;
inline constexpr double epoch_share_growth = 2.5;
inline constexpr double first_review = 100;
inline constexpr double expected_progress = 4;

// Steps.

/// The greatest factor at one restart: for the network; a variable group or an entry; a node or an
/// edge.
inline constexpr double network_limit = 10;
inline constexpr double part_limit = 10;
inline constexpr double member_limit = 3;
/// The movement of both kinds that is added to a part's, as a share of its due, and a member's.
inline constexpr double part_shrinkage = 0.3;
inline constexpr double member_shrinkage = 1;
/// In a merged system a slot's movement is its own function's doing, not news on its way. So its
/// step can follow it more closely.
inline constexpr double merged_member_limit = 10;
inline constexpr double merged_member_shrinkage = 0.1;
/// A part's due is its share of the slots, but at most this multiple of its share of the cost.
inline constexpr double due_over_worth = 100;
/// A square of movement below this share of the square of the size is rounding.
inline constexpr double noise_share = 1e-22;
/// The limits' logarithms have halved by this many restarts, and go on to fall as their square.
inline constexpr double patient_restarts = 300;
/// Between z-hat and step u. Without a bound, the steps on a cost with no minimum overflow.
inline constexpr double greatest_imbalance = 1e15;
/// Entries get steps of their own where their first ones would differ by this factor; or once their
/// factors at a restart do, which for a costly variable group must happen some times in a row.
inline constexpr double uneven_steps = 16;
inline constexpr double uneven_steps_of_few = 1.001;
inline constexpr double costly_uneven_steps = 1e4;
inline constexpr double uneven_factor = 2;
inline constexpr double costly_uneven_factor = 3;
inline constexpr int costly_streak = 3;
/// A large run keeps its best iterate only after the error has once risen by this factor.
inline constexpr double first_setback = 4;
/// An error this far above the best sends the run back there, with this share of its pace.
inline constexpr double setback_factor = 1e6;
inline constexpr double setback_pace = 0.5;
/// So does an overflow, unless there have been this many setbacks; the pace is then next to none.
inline constexpr int most_setbacks_to_recover = 8;

// Anderson's acceleration.

/// It is not used where fewer columns than the least fit into the bytes of all ranks together. A
/// problem of fewer slots than the memory gets a column for each, and at least the tiny memory.
/// With 50 to 150 columns it saved rounds but no time: network models took up to twice as long.
inline constexpr double anderson_memory = 400;
inline constexpr double least_anderson_memory = 150;
inline constexpr double tiny_anderson_memory = 10;
inline constexpr double anderson_bytes = 64e6;
/// The memory with which a run begins, where that adds at most this share to a round. It saves a
/// quarter of the rounds, which does not pay for more.
inline constexpr double early_memory = 10;
inline constexpr double early_work_share = 0.33;
/// Its short phases change the steps every ten rounds. Kept up for longer, that let the steps run
/// away on raw tables, and doubled their rounds.
inline constexpr std::int64_t early_rounds = 100;
/// The full memory starts once Halpern's iteration has done the work of this many of its rounds.
inline constexpr double anderson_start = 100;
/// In nanoseconds: for each entry of its memory; and what a round is taken to cost in messages.
inline constexpr double anderson_entry_work = 0.5;
inline constexpr double round_latency = 1e5;
/// Added to the diagonal of the Gram matrix of columns of length 1.
inline constexpr double anderson_regularisation = 1e-12;
/// The longest move, over |T(z)|; and the cosine with g below which a longer one is dropped.
inline constexpr double trust_radius = 1;
inline constexpr double backward_cosine = -0.9;
/// A rise of |g| in one round that clears the memory; and one over the least that goes back there.
inline constexpr double forget_factor = 100;
inline constexpr double go_back_factor = 500;
/// A phase ends after this many rounds in which |g| has not been the least, times the growth for
/// each failure in a row: short phases adapt the steps, and a narrow valley needs a long one.
inline constexpr double anderson_patience = 15;
inline constexpr double patience_growth = 1.2;
/// A phase fails unless it takes the error to this share. After so many failures in a row,
/// Halpern's iteration gets a turn with the work of this many of Anderson's rounds.
inline constexpr double phase_gain = 0.5;
inline constexpr int free_failures = 10;
inline constexpr double first_interlude = 20;

// Merging.

/// Up to this many nodes a round stays an exchange between neighbours, unless merging is asked for.
inline constexpr double most_nodes_apart = 100;
/// The factor's entries and multiplications, over the problem's entries and coefficients. At the
/// first a solve costs some three rounds between neighbours; at the second a factorisation 100.
inline constexpr double most_fill = 30;
inline constexpr double most_factor_work = 4000;
/// Its values may take this share of the machine's memory.
inline constexpr double memory_for_a_factor = 0.2;

/// In nanoseconds: a solve, for each entry of the factor and for each pivot; and a factorisation,
/// for each multiplication and in solves.
inline constexpr double solve_entry_work = 1;
inline constexpr double solve_pivot_work = 10;
inline constexpr double factor_product_work = 0.25;
inline constexpr double solves_in_a_factorisation = 5;
/// Factorisations may take this multiple of the work of the rounds.
inline constexpr double refactoring_share = 1;
/// Refinement ends at this backward error, after so many passes, or once a pass fails to halve it.
inline constexpr double refined = 1e-11;
inline constexpr int most_refinements = 10;
/// Where a solve leaves more than this share of the error, every round refines.
inline constexpr double poor_contraction = 1e-3;
/// Refinement that leaves this backward error has the regularisation grow, up to the most.
inline constexpr double failed_refinement = 1e-3;
inline constexpr double regularisation_growth = 10;
inline constexpr double most_regularisation = 1e3;

// Zeros.

/// A value or a dual counts as at least this share of the typical one, which is taken to be between
/// these two scales, so that neither an answer of 0 nor an offset moves it far.
inline constexpr double floor_share = 0.1;
inline constexpr double least_scale = 1e-4;
inline constexpr double greatest_scale = 10;
/// What is left of a cancellation is taken as at least this share of its terms: of a row, and of
/// the objective.
inline constexpr double deepest_cancellation = 1e-7;
inline constexpr double cancelling_costs = 1e-4;
/// An objective below this share of its scale is 0; so is one that the values' last digits decide.
inline constexpr double zero_objective = 1e-11;
inline constexpr double last_digits = 1e-14;

// The verdict `solved`.

/// Within this slack the error is near, and must then fall further, or down to rounding.
inline constexpr double near_tolerance = 4;
inline constexpr double further_fall = 0.7;
inline constexpr double rounding_residual = 1e-13;
/// After an audit that failed, the next waits for this share of the rounds so far.
inline constexpr double audit_wait_share = 0.1;
inline constexpr double objective_slack = 10;
/// For a row's breach: over all its terms, and over what is left without the two largest.
inline constexpr double gross_slack = 10;
inline constexpr double net_slack = 100;
/// For the worst entry: this multiple of the root of the number of slots, within these two bounds.
inline constexpr double entry_slack_growth = 2;
inline constexpr double least_entry_slack = 30;
inline constexpr double greatest_entry_slack = 1000;
/// For a factorisation's residual, and an equality in its own block; neither need be below the
/// last.
inline constexpr double block_slack = 0.1;
inline constexpr double equality_slack = 0.003;
inline constexpr double least_block_residual = 1e-10;
/// An answer beyond the first size waits for the probes, and none beyond the second is taken.
inline constexpr double doubtful_size = 1e6;
inline constexpr double greatest_answer = 1e12;

// Divergence.

/// Reviews start at this round, and each is this factor later than the last.
inline constexpr double first_suspicion = 100;
inline constexpr double suspicion_growth = 1.5;
/// Between two reviews, an error that stays above this share has stalled, and a size that rises by
/// this factor, or is far out, is growing.
inline constexpr double stalled_share = 0.5;
inline constexpr double growth = 1.2;
inline constexpr double far_out = 1e3;
/// Below this dual residual the cost is noted each time that the values have grown by this factor.
inline constexpr double settled_error = 3e-2;
inline constexpr double milestone_growth = 1.05;
/// The values have outrun the cost once they grew by this factor while it changed by this share.
/// An extrapolation can leap that stretch, so the share rises as the growth's square, to the most.
/// The search for an infimum then gets at least so many rounds.
inline constexpr double unsettled_growth = 1.5;
inline constexpr double settled_cost = 1e-2;
inline constexpr double most_settled_cost = 0.25;
inline constexpr std::int64_t least_search = 500;

// Certificates.

/// A probe's point is examined below the first error. It is at rest at the second, and if it has
/// stalled at the third, which is also the relative breach at which a point is feasible.
inline constexpr double probe_check_error = 1e-6;
inline constexpr double probe_rest_error = 1e-15;
inline constexpr double feasible_error = 1e-10;
/// The share of each coefficient by which a certificate may be off. A narrow conflict's multipliers
/// are differences of large numbers, and may add this multiple of their rounding, up to the worst.
inline constexpr double backward_error = 1e-9;
inline constexpr double multiplier_noise = 10;
inline constexpr double worst_backward_error = 1e-6;
/// A conflict's margin must be this share of what it would be at the probe's exact answer, and this
/// share of the constants that it is made of.
inline constexpr double attained_margin = 0.5;
inline constexpr double least_margin = 1e-12;
/// At this step a prox is the nearest point of the function's domain.
inline constexpr double domain_step = 1e-100;
/// How far a ray's search is drawn the way that the iterate has gone.
inline constexpr double ray_hint = 1e-2;
/// Along a ray the cost is taken at this distance and at its square. It must fall by this share of
/// its terms, and at the second by this multiple of the fall at the first.
inline constexpr double horizon = 1e50;
inline constexpr double least_descent = 1e-7;
inline constexpr double unfading = 1.5;

}  // namespace netprox::settings
