#pragma once

#include <vector>

#include "framework/runtime/output/supervisor.hpp"
#include "framework/runtime/policy/stopping.hpp"

namespace netprox {

/// Tests the suspicion that the dual, or the answer, is 0. If the dual is, z-tilde is a fixed point
/// at every step; if the answer is, so is step u. Anything that the present steps merely hide comes
/// out at much longer, or much shorter, ones.
class StepTrial {
 public:
  /// After the observed round that raised the suspicion.
  StepTrial(Iteration& iteration, Supervisor& supervisor, StoppingRule& rule, const Look& look,
            Verdict suspicion);

  std::int64_t most_rounds() const;
  /// Stops at the first steps that show something; either way after an observed round.
  bool confirms();

 private:
  Iteration& iteration_;
  Supervisor& supervisor_;
  StoppingRule& rule_;
  Verdict suspicion_;
  std::vector<double> factors_;  ///< by which the steps are changed, one after another
};

}  // namespace netprox
