#pragma once

#include <chrono>
#include <cmath>
#include <netprox/solver.hpp>

#include "framework/runtime/stats/norms.hpp"
#include "framework/runtime/stats/objective.hpp"

namespace netprox {

/// Stands between a run and its caller: keeps the clock, calls the hooks, and has the ranks agree
/// on whatever one of them wishes. The hooks see the main iterate, during a probe too.
class Monitor {
 public:
  Monitor(Iteration& main, ObjectiveEvaluator& costs, const Options& options, const Hooks& hooks);

  /// Throws Stopped, on every rank, where the run's Watch wants no rounds.
  void begin_rounds();
  /// After an observed round of the main iteration, or of a probe's.
  IterateStats measure(Iteration& iteration);
  /// False for a run that has no traffic but between neighbours, and so ends only at its last
  /// round.
  bool sees_all() const { return sees_all_; }

  void report(std::int64_t rounds, const Residuals& residuals, bool saves_checkpoint);
  /// Whether the progress hook has ended a run in a single process. Ranks learn it at the next
  /// look.
  bool was_told_to_stop() const { return wants_to_stop_ && main_.transport().size() == 1; }

  double seconds() const;
  /// Since the start, over all ranks.
  Traffic traffic();

 private:
  Iteration& main_;
  ObjectiveEvaluator& costs_;
  const Options& options_;
  const Hooks& hooks_;
  bool sees_all_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Traffic traffic_at_start_;
  double last_checkpoint_ = 0;
  bool wants_to_stop_ = false;
};

/// None for a number that is not finite.
inline std::optional<double> reportable(double objective) {
  return std::isfinite(objective) ? std::optional(objective + 0.0) : std::nullopt;
}

}  // namespace netprox
