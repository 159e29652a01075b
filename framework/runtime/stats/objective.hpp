#pragma once

#include <array>

#include "framework/runtime/splitting/iteration.hpp"

namespace netprox {

struct Objective {
  double reported = 0;  ///< the sum of the costs at the values that the user gets
  double gross = 0;     ///< the same, with no term cancelling another
  /// The change from taking each at the output of its own block, which the theory can vouch for.
  double split_error = 0;
  /// The change from taking those of the second half-step at the first's values.
  double copy_error = 0;
};

/// Works out the user's costs after an observed round. All ranks must make the same calls.
class ObjectiveEvaluator {
 public:
  explicit ObjectiveEvaluator(Iteration& iteration);

  /// Not finite where a plugin fails, which goes into the iteration's log of failures.
  double objective() { return objective_at(iteration_.store().x()); }
  /// These take arrays that are laid out as x.
  double objective_at(const double* x);
  Objective compare(const double* furthest_copies);
  /// Whether any term on any rank is a cost; and whether any is a constraint.
  bool has_costs() const { return has_costs_; }
  bool has_constraints() const { return has_constraints_; }

 private:
  template <std::size_t Size, typename Add>
  std::array<double, Size> sum_term_tables(const Add& add);

  Iteration& iteration_;
  Schedule schedule_;
  bool has_costs_ = false;
  bool has_constraints_ = false;
};

}  // namespace netprox
