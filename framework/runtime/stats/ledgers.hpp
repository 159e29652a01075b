#pragma once

#include "framework/runtime/splitting/iteration.hpp"

namespace netprox {

/// The sum of the costs. `reported` takes each at the values that the user gets; `split` at the
/// output of the block that holds it, which the theory can vouch for.
struct Objective {
  double reported = 0;
  double split = 0;
};

/// Works out the user's terms after an observed round. All ranks must make the same calls.
class Ledgers {
 public:
  explicit Ledgers(Iteration& iteration);

  /// Not finite where a plugin fails, which goes into the iteration's log of failures.
  Objective objective();
  /// The worst breach of a set or an equality, in any one entry.
  double violation();
  /// Whether any term is a cost, rather than a constraint.
  bool has_costs() const { return has_costs_; }

 private:
  Iteration& iteration_;
  Schedule schedule_;
  std::vector<Objective> partials_;
  bool has_costs_ = false;
};

/// The variables of these members, member after member: as reported, or else all as z-tilde where
/// the ledger is on slots.
const double* variables_of(Iteration& iteration, const Ledger& ledger, Range range, bool reported,
                           Scratch& scratch);

}  // namespace netprox
