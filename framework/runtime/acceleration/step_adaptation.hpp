#pragma once

#include <vector>

#include "framework/runtime/stats/movement.hpp"

namespace netprox {

/// Applies policy/step_rule.hpp level by level: to the whole network, each variable group, each
/// entry of a variable group, and each node or edge.
class StepAdaptation {
 public:
  explicit StepAdaptation(Iteration& iteration);

  /// After an observed round: changes the steps, and anchors at z-hat + (new step) u.
  void restart(const Floors& floors, double pace);

 private:
  /// What a variable group's members do with their steps. Each has one number, or one for each
  /// entry.
  struct StepUpdate {
    std::vector<double> factor;
    std::vector<double> primal_weight, dual_weight;  ///< 1 / (the mean movement of one slot)
    double balance = 1;                              ///< of the whole variable group
    bool by_slot = false;  ///< else all of a member's steps follow its movement as a whole
  };

  StepUpdate plan(Index variable_group, const VariableGroupMovement& moved, double factor);
  std::vector<double> entry_factors(Index variable_group, const VariableGroupMovement& moved);
  double* factors_of(std::size_t batch, std::size_t group, Range range, const StepUpdate& update,
                     Scratch& scratch);
  void apply(std::size_t batch, std::size_t group, Range range, const StepUpdate& update);

  Iteration& iteration_;
  MovementMeter meter_;
  std::vector<int> uneven_streaks_;
  double pace_ = 1;
};

}  // namespace netprox
