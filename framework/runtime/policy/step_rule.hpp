#pragma once

#include <algorithm>
#include <cmath>

#include "framework/runtime/policy/measures.hpp"
#include "framework/runtime/policy/settings.hpp"

// At a restart a step moves half-way, on a log scale, to where z-hat and u would have moved equally
// far: PDLP's primal weight, for the whole network and then for each part within its whole.

namespace netprox {

/// The share, on a log scale, of its limit by which a step may change at this restart. These add up
/// to a finite total, so the theory of fixed steps holds in the end (He, Yang and Wang).
double pace_of_steps(int restarts, int setbacks);

/// Whether the error is far above its best, and has had as many rounds again to come back. The run
/// then returns to that iterate, and goes on at a slower pace.
bool is_setback(double error, std::int64_t rounds, double best_error, std::int64_t best_round);

/// Whether the rounds since the steps last changed have paid for new factors, which cost so many.
inline bool may_refactor(std::int64_t rounds, double factor_rounds) {
  return static_cast<double>(rounds) * settings::refactoring_share >= factor_rounds;
}

double network_factor(const Movement& total, double pace);

/// For a part that has this share of its whole's slots. It is shrunk towards 1, so that a part that
/// hardly moved follows the whole; but one of little worth is taken at its own scale.
double part_factor(const Movement& part, const Movement& whole, double share, double pace);

/// The nearest factor that leaves z-hat and step u within `greatest_imbalance` of each other, so
/// that neither is lost in the rounding of their sum.
template <typename Number>
Number within_rounding(Number factor, Number size_ratio_sq) {
  const Number balance = std::sqrt(size_ratio_sq);
  const auto greatest = static_cast<Number>(settings::greatest_imbalance);
  return std::min(std::max(factor, balance / greatest), balance * greatest);
}

/// The factor for one node's, edge's or slot's step, given its primal movement over its dual one
/// and its balance, each over its variable group's. The step is also drawn a little of the way to
/// where that balance is 1, as in affine scaling: that keeps chance from piling up, and leads it
/// where nothing moves yet. Single precision is ample for a step, and several times faster.
inline float member_factor(float moved, float balance, float limit, bool is_merged = false) {
  const auto fourth_root = [](float value) { return std::sqrt(std::sqrt(value)); };
  const float limit_4 = (limit * limit) * (limit * limit);
  const float wanted = moved * (is_merged ? fourth_root(balance) : std::sqrt(fourth_root(balance)));
  return fourth_root(std::min(std::max(wanted, 1 / limit_4), limit_4));
}

}  // namespace netprox
