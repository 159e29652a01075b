#pragma once

#include <vector>

#include "framework/runtime/stats/movement.hpp"
#include "framework/runtime/stats/norms.hpp"

namespace netprox {

/// Limits the factor by which a step changes at one restart. A step that is far off asks for the
/// same modest factor again and again; then both the factor and the limit are raised, so that even
/// absurd units are found in a few restarts.
class Limiter {
 public:
  double operator()(double factor);
  int streak() const { return streak_; }

 private:
  int streak_ = 0;  ///< of restarts that asked for a large factor; negative for a falling step
};

/// The factors between which the steps of the whole network may change.
struct StepRoom {
  double below = 0;
  double above = 0;
  bool may_hold = false;  ///< the costs suggest that shorter steps would not help
};

/// Learns the steps from how far z-hat and u move between restarts, level by level: the whole
/// network, each family, each entry of a family, and each node or edge.
class StepLearner {
 public:
  explicit StepLearner(Iteration& iteration);

  /// After an observed round: changes the steps, and anchors at z-hat + (new step) u.
  void restart(const Look& look, StepRoom room, double worth);
  /// Whether the last restart asked for much shorter steps.
  bool is_descending() const { return network_limit_.streak() < 0; }
  /// Whether it lengthened by much those of a family that was moving, so they may be short still.
  bool is_climbing() const { return is_climbing_; }

 private:
  /// What a family's members do with their steps.
  struct Change {
    std::vector<double> factor;   ///< of the typical step: one, or one for each entry
    std::vector<double> inverse;  ///< of the typical step before the change, likewise
    /// 1 / (the mean movement of one slot), likewise.
    std::vector<double> primal_weight, dual_weight;
    bool by_slot = false;  ///< else all of a member's steps follow its movement as a whole
  };

  bool duals_race() const { return network_limit_.streak() <= -3; }
  double network_factor(const Movement& total, const Norms& norms);
  Change plan(Index family, const FamilyMovement& moved, double factor);
  std::vector<double> entry_factors(Index family, const FamilyMovement& moved);
  double* factors_of(std::size_t batch, std::size_t group, Range range, const Change& change,
                     Scratch& scratch);
  void apply(std::size_t batch, std::size_t group, Range range, const Change& change);

  Iteration& iteration_;
  MovementMeter meter_;
  bool is_climbing_ = false;
  Limiter network_limit_;
  std::vector<Limiter> family_limits_;
  std::vector<int> uneven_streaks_;
};

}  // namespace netprox
