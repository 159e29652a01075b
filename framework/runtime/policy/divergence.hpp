#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "framework/runtime/policy/measures.hpp"
#include "framework/runtime/policy/settings.hpp"

// Growth proves nothing, since an honest answer can be any way off. It only starts a search for a
// certificate, and goes into the message at a limit.

namespace netprox {

struct Suspicion {
  bool conflict = false;  ///< the duals keep growing, or the iterate is at rest outside a row
  bool ray = false;       ///< the values keep growing
  std::int64_t round_budget = 0;
  double value_size = 0;
};

struct DivergenceDetector {
  std::int64_t last_review = 0;
  double least_error = std::numeric_limits<double>::infinity();  ///< since then
  double reviewed_error = 1;
  Sizes reviewed_sizes;
  Suspicion suspicion;  ///< of the last review
};

/// One look at the main iterate.
struct Sighting {
  std::int64_t rounds = 0;
  double error = 1;
  Sizes sizes;
  bool may_rest_outside_a_row = false;  ///< the residuals are within the tolerance, or nearly
};

/// Returns whether this look was a review, which renews the suspicion.
bool watch(DivergenceDetector& detector, const Sighting& sighting);

/// A run that has gone far enough comes to rest by rounding alone. So an answer far beyond the
/// data's units stands only once the probes have found nothing. One nearby whose values outran the
/// cost may deserve a warning, and the search for that gets as many rounds again, once.
Suspicion doubt_of_answer(const Sighting& answer, bool outran_the_cost, bool was_doubted);

/// The cost at a look at which it seemed to have settled.
struct Milestone {
  double value_size = 0;
  double objective = 0;
};

/// One is due each time that the values have grown somewhat, while the dual residual is small.
bool is_milestone_due(const std::vector<Milestone>& milestones, double value_size,
                      double dual_residual);

/// Whether the values went on growing at a cost that had settled, as where it has only an infimum.
bool may_have_no_minimum(const std::vector<Milestone>& milestones, const Milestone& end,
                         double cost_unit);

struct ProbeWatch {
  double least_error = std::numeric_limits<double>::infinity();  ///< when it last halved
  std::int64_t round = 0;                                        ///< at which it did
};

enum class ProbeStep : std::uint8_t { iterate, examine, examine_and_close };

/// A probe's point is examined each time that its error, once small, has halved; and a last time
/// when rounding has brought it to rest, or it has gone to 0.
ProbeStep next_for_probe(ProbeWatch& watch, double error, double value_size, std::int64_t rounds);

}  // namespace netprox
