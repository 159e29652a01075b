#pragma once

#include <cmath>
#include <optional>

#include "framework/runtime/policy/data_scale.hpp"
#include "framework/runtime/policy/residuals.hpp"
#include "framework/runtime/stats/ledgers.hpp"

namespace netprox {

enum class Verdict : std::uint8_t {
  go_on,
  solved,
  /// u is nothing beside z-tilde. Either the dual is 0 and this is the solution, or the steps are
  /// far too short to show it.
  dual_vanishes,
  /// The reverse: the answer is 0, or the steps are far too long.
  primal_vanishes,
  /// The objective is nothing beside |z-tilde| |u|, which may be because redundant constraints have
  /// left u far larger than need be. Said once; u should then be built up afresh.
  dual_is_inflated,
};

/// Decides whether a look shows a solution.
class StoppingRule {
 public:
  StoppingRule(Iteration& iteration, Ledgers& ledgers, DataScale& data_scale, double tol);

  Verdict judge(const Look& look);
  /// Whether what vanished is still nothing, after the steps were changed to bring it out.
  bool stays_quiet(const Look& look, Verdict suspicion);

  /// The least factor by which the steps may be changed. An answer of 0 never moves, and would
  /// draw them down until step u is lost in the rounding of the data. Above 1 where it is.
  double room_below(const Look& look);

  /// The size of the objective, or of its parts that cancel.
  double worth(const Look& look) const {
    return std::max(worth_of(look), std::abs(objective_.value_or(0)));
  }

  /// Of the last look.
  const Residuals& residuals() const { return residuals_; }

 private:
  void measure(const Look& look);
  bool update_objective(const Look& look);
  double objective_scale(const Look& look) const;
  bool has_run_off(const Look& look);
  bool blocks_are_accurate() const;
  Verdict judge_degenerate(const Look& look);

  /// The first look of an unbroken series at which one side was small beside the other.
  struct Imbalance {
    std::int64_t since = 0;
    double ratio = 0;
  };

  Iteration& iteration_;
  Ledgers& ledgers_;
  DataScale& data_scale_;
  double tol_;
  FamilyErrors family_errors_;
  Residuals residuals_;

  std::optional<double> objective_;  ///< the last that was worked out
  double disagreement_ = 0;          ///< of that with the split objective, as a relative error
  std::int64_t objective_round_ = 0;
  double peak_objective_ = 0;
  std::optional<std::int64_t> near_zero_since_;
  bool was_deflated_ = false;

  std::optional<double> settled_value_;  ///< |z-tilde|^2 when the errors were first small
  std::optional<Imbalance> imbalance_;
};

}  // namespace netprox
