#pragma once

#include "framework/compile/program.hpp"
#include "framework/runtime/parallel/schedule.hpp"

namespace netprox {

/// All the work of one rank's round.
struct Schedules {
  explicit Schedules(const Program& program);

  Schedule inner;    ///< the first half-step, where it needs nothing from another rank
  Schedule border;   ///< the rest of it
  Schedule entries;  ///< the second half-step
  Schedule slots;    ///< all of the first half-step, for a pass that calls no block
};

}  // namespace netprox
