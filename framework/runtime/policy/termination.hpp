#pragma once

#include <cstdint>
#include <netprox/solution.hpp>
#include <optional>

#include "framework/runtime/policy/measures.hpp"

// When a run is `solved`. Norms are cheap and say when to look closer; the audit decides. NaN fails
// every test.

namespace netprox {

/// error / size, at most 1; 0 / 0 is 0, and NaN is 1.
double relative(double error, double size);

/// The root mean square of the values, and of the duals, in the data's units.
Sizes sizes_of(const IterateStats& stats);
Floors floors_of(const IterateStats& stats);

/// `objective` is the latest that is known. A problem with no costs has the primal residual alone.
Residuals residuals_of(const IterateStats& stats, std::optional<double> objective, bool has_costs);

/// The greater of the primal and the dual residual, by which iterates are ranked.
double error_of(const Residuals& residuals);

/// Their geometric mean, which stays the same when all steps change by one factor.
double mean_error_of(const Residuals& residuals);

/// What a row of a constraint is made of. A term in a variable counts as at least its floor, after
/// the slack.
struct RowSizes {
  double gross = 0;  ///< the sum of all its terms, the constant too
  double net = 0;    ///< without the two largest terms in a variable, which may be an offset
};

/// The size that a row's breach is compared with.
double size_for_row(const RowSizes& row);

/// The relative error of the objective, if the answer is no further from the iterate than 0 is.
double objective_error(const Audit& audit);

/// The audit's worst error over what the tolerance allows for it.
double excess_of(const Audit& audit, double tol);

/// Whether the values are so large that the data is in their last digits, and no residual shows it.
bool is_lost_in_rounding(const Sizes& sizes);

/// What the test remembers between looks.
struct TerminationState {
  std::optional<double> error_when_near;  ///< the greatest since it came near the tolerance
  std::int64_t next_audit = 0;
  double error_for_audit = 0;  ///< an error this small need not wait for that round
};

/// Whether an audit could now end the run. The error must also have gone on falling since it came
/// near the tolerance: one that stands still is a drift, however slow (Pazy).
bool wants_audit(TerminationState& state, const Residuals& residuals, double tol,
                 std::int64_t rounds);

/// After an audit that failed by this excess.
void put_off_audit(TerminationState& state, const Residuals& residuals, double excess,
                   std::int64_t rounds);

}  // namespace netprox
