#pragma once

#include <optional>

#include "framework/runtime/ledgers.hpp"
#include "framework/runtime/norms.hpp"

namespace netprox {

/// Decides whether a look shows a solution. Every test is a ratio of like units, and fails on NaN.
class StoppingRule {
 public:
  StoppingRule(Iteration& iteration, Ledgers& ledgers, double tol);

  enum class Verdict : std::uint8_t {
    go_on,
    solved,
    /// u is nothing beside z-tilde. Either the dual is 0 and this is the solution, or the steps
    /// are far too short to show it.
    dual_vanishes,
    /// The reverse: the answer is 0, or the steps are far too long.
    primal_vanishes,
  };

  Verdict judge(const Look& look);
  /// Whether what vanished is still nothing, after the steps were changed to bring it out.
  bool stays_quiet(const Look& look, Verdict suspicion);

  /// Of the last look.
  const Residuals& residuals() const { return residuals_; }

 private:
  bool objective_agrees(const Look& look);
  double gap_error(const Look& look) const;
  bool blocks_are_accurate() const;
  Verdict judge_degenerate(const Look& look);

  /// The first look of an unbroken series at which one side was small beside the other.
  struct Imbalance {
    std::int64_t since = 0;
    double ratio = 0;
  };

  Iteration& iteration_;
  Ledgers& ledgers_;
  double tol_;
  Residuals residuals_;
  std::optional<double> objective_;  ///< the last that was worked out
  std::int64_t objective_round_ = 0;
  std::optional<Imbalance> imbalance_;
};

}  // namespace netprox
