#pragma once

#include <vector>

#include "framework/runtime/splitting/iteration.hpp"

namespace netprox {

/// How far some slots have moved since the anchor was set, in the steps' metric. The step that
/// makes the two equal is the best guess at a good one.
struct Movement {
  double primal = 0;  ///< the sum of (change in z-hat)^2 / step
  double dual = 0;    ///< the sum of (change in u)^2 step
  double size = 0;    ///< the sum of z-hat^2 / step + u^2 step, where they have got to
};

struct FamilyMovement {
  double members = 0;
  Movement total;
  std::vector<Movement> entries;  ///< empty where the entries cannot have steps of their own
};

/// The movement of each slot of one chunk, added over the fields of a step group.
struct ChunkMovement {
  ChunkMovement(Iteration& iteration, std::size_t batch, const StepGroup& group, Range range,
                Scratch& scratch);

  double* primal;
  double* dual;
  double* size;
};

/// Measures the movement since the anchor was set, after an observed round.
class MovementMeter {
 public:
  explicit MovementMeter(Iteration& iteration);

  /// Over all ranks.
  std::vector<FamilyMovement> measure();

  /// What the last `measure` found for each member of a step group of vectors.
  struct OfMembers {
    std::vector<double> primal, dual;
  };
  OfMembers& of_members(std::size_t batch, std::size_t group) { return members_[batch][group]; }

 private:
  std::vector<double> sum_piece(const Piece& piece);

  Iteration& iteration_;
  std::vector<std::vector<OfMembers>> members_;
};

}  // namespace netprox
