#pragma once

#include <chrono>

#include "framework/runtime/stats/ledgers.hpp"
#include "framework/runtime/stats/norms.hpp"

namespace netprox {

/// Stands between a run and its caller: keeps the clock, calls the hooks, and has the ranks agree
/// on whatever one of them wishes.
class Supervisor {
 public:
  Supervisor(Iteration& iteration, Ledgers& ledgers, const Options& options, const Hooks& hooks);

  /// After an observed round.
  const Look& look();
  /// False for a run that has no traffic but between neighbours, and so ends only at its last
  /// round.
  bool sees_all() const { return sees_all_; }

  void report(const Look& look, const Residuals& residuals, bool has_ended);
  /// Whether the progress hook has ended a run in a single process. Ranks learn it at the next
  /// look.
  bool was_told_to_stop() const { return wants_to_stop_ && iteration_.transport().size() == 1; }

  std::optional<double> objective();
  double seconds() const;
  /// Since the start, over all ranks.
  Traffic traffic();

 private:
  Iteration& iteration_;
  Ledgers& ledgers_;
  const Options& options_;
  const Hooks& hooks_;
  bool sees_all_;
  Observer observer_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Traffic traffic_at_start_;
  double last_checkpoint_ = 0;
  bool wants_to_stop_ = false;
};

}  // namespace netprox
