#pragma once

#include <vector>

#include "framework/compile/merged_system.hpp"
#include "framework/runtime/parallel/schedule.hpp"
#include "framework/scaling/units.hpp"

namespace netprox {

/// The second half-step of a merged program: one solve with the factors of its system. Threads
/// take the system's domains side by side, and one takes the top.
class MergedProx {
 public:
  MergedProx(const MergedSystem& system, const Units& units, Workers& workers);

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
  using Domain = SaddlePattern::Domain;

  template <typename Visit>
  void for_domains(const Visit& visit);
  template <typename Visit>
  void add_to_sizes(const Visit& visit);
  /// Returns whether that has changed the matrix.
  bool take_steps(std::size_t domain, const double* weights);
  void factor_with_steps();
  void estimate_pivots();
  void gather_right(std::size_t domain, const double* scaled_reflection);
  void scatter_solution(std::size_t domain, const double* scaled_reflection, bool exact, double* x);
  /// Leaves the residual in `change_`, and returns its backward error.
  double measure_residual();
  template <typename Before, typename After>
  void add_solution_of_change(const Before& before, const After& after);
  void refine();

  const MergedSystem& system_;
  const SaddlePattern& pattern_;
  const Units& units_;
  Workers& workers_;
  std::vector<std::vector<double>> wide_steps_;  ///< for each domain
  std::vector<double> values_;                   ///< of the factors
  // For each pivot, and one more that takes what goes to constants.
  std::vector<double> diagonal_, pivots_, root_sizes_, step_right_, right_, solved_right_,
      solution_;
  // These have the domains' copies of the top too.
  std::vector<double> sizes_, change_, gross_;
  bool is_factored_ = false;
  double residual_ = 0;
  /// Whether the factors have changed since the last refinement, or are too poor to do without.
  double regularisation_ = 1;  ///< a factor on the pivots that stand in for zeros
  bool must_refine_ = true;
};

}  // namespace netprox
