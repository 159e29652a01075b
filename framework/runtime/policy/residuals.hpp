#pragma once

#include <optional>
#include <vector>

#include "framework/runtime/stats/norms.hpp"

// The relative errors of a look. Each is a ratio of like units, at most 1, and 1 for NaN.

namespace netprox {

/// error / size, where 0 / 0 is 0.
double relative(double error, double size);
/// The same for two sums of squares.
double relative_norm(double error_square, double size_square);

/// The sum over the families of |z-tilde| |u|, which has the objective's units at any steps.
double worth_of(const Look& look);

/// The least norm of one side among the families in which it stands out from its error; 0 where it
/// does in none.
double least_settled(const Look& look, double Norms::* side, double Norms::* error);

/// A family with no dual hardly minds a long step, but its block then rounds the costs away.
/// Returns how many times its step exceeds both 1e7 |z-tilde|^2 / worth and 1e3 times the shortest
/// step of a family with a dual, or else 1e10 |z-tilde|^2 / worth; 0 for any other family.
double excess_of_step(const Look& look, const Norms& family, double worth);

/// What g is worth in the objective, to first order.
double objective_error(const Look& look);

/// The primal error alone, for a problem with no costs.
double feasibility_error(const Look& look);

/// Each family must be accurate in its own units. One whose value or dual is 0 at the answer has no
/// such units on that side. Its error must then be small beside the whole in the steps' metric;
/// and, since a bad step would hide it there, also be worth little, and have died away or be
/// small beside every other family.
class FamilyErrors {
 public:
  /// The worst primal and dual error; the gap is left at 1.
  Residuals of(const Look& look, std::optional<double> objective);

 private:
  std::vector<Norms> peaks_;  ///< for each family, its greatest gap and dual gap so far
};

}  // namespace netprox
