#pragma once

#include <vector>

#include "framework/compile/merged_system.hpp"
#include "framework/scaling/units.hpp"

namespace netprox {

/// The second half-step of a merged program: one solve with the factors of its system.
class MergedProx {
 public:
  MergedProx(const MergedSystem& system, const Units& units);

  /// `weights` has 1 / step for each slot.
  void factor(const double* weights);
  /// From the slots' (2 z-tilde - z) / step to the entries that they copy. A solve is for the
  /// change since the last one, so its error dies away as the run settles. An `exact` one refines
  /// what error has built up, and gives all the entries.
  void prox(const double* scaled_reflection, bool exact, double* x);

  /// The backward error of the last exact prox, entry by entry (Oettli and Prager).
  double residual() const { return residual_; }
  /// Of the last exact prox, for the members of a merged batch.
  void read_multipliers(std::size_t batch, Range range, std::size_t rows, double* out) const;

  /// Roughly the nanoseconds of a prox, and of a factorisation.
  double work() const;
  double factor_work() const;

 private:
  void estimate_pivots();
  /// Leaves the residual in `change_`, and returns its backward error.
  double measure_residual();
  void add_solution_of_change();
  void refine();

  const MergedSystem& system_;
  const Units& units_;
  std::vector<double> wide_steps_;
  std::vector<double> values_;  ///< of the factors
  // For each pivot, and one more that takes what goes to constants.
  std::vector<double> diagonal_, sizes_, root_sizes_, step_right_, right_, solved_right_, solution_,
      change_;
  double residual_ = 0;
  /// Whether the factors have changed since the last refinement, or are too poor to do without.
  bool must_refine_ = true;
};

}  // namespace netprox
