#pragma once

#include <vector>

#include "framework/runtime/iteration.hpp"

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

/// Over all ranks, after an observed round.
std::vector<FamilyMovement> measure_movement(Iteration& iteration);

}  // namespace netprox
