#pragma once

#include "framework/runtime/policy/measures.hpp"
#include "framework/runtime/stats/objective.hpp"

namespace netprox {

struct Inspection {
  Audit audit;
  double violation = 0;
};

/// After an observed round. Every rank must call it.
Inspection inspect(Iteration& iteration, ObjectiveEvaluator& costs, const Floors& floors,
                   double tol);

}  // namespace netprox
