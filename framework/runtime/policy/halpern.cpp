#include "framework/runtime/policy/halpern.hpp"

#include <cmath>

namespace netprox {

void RestartRule::begin_epoch(double metric_gap) { first_gap_ = last_gap_ = std::sqrt(metric_gap); }

/// Where |g| has fallen far, or has fallen and is rising again, or the epoch has grown long.
bool RestartRule::should_restart(const Look& look, std::int64_t epoch_length, std::int64_t rounds) {
  review_progress(look.total, rounds);
  const double gap = std::sqrt(look.total.metric_gap);
  const bool is_rising = gap > std::exchange(last_gap_, gap);
  return gap <= 0.2 * first_gap_ || (gap <= 0.8 * first_gap_ && is_rising) ||
         is_too_long(epoch_length, rounds);
}

/// Each time the run has doubled in length, the error should have fallen fourfold.
void RestartRule::review_progress(const Norms& total, std::int64_t rounds) {
  const double error =
      std::sqrt(total.metric_gap / std::sqrt(total.metric_value) / std::sqrt(total.metric_dual));
  best_error_ = std::min(best_error_, error);
  if (rounds < next_review_) {
    return;
  }
  if (!(best_error_ < reviewed_error_ / 4)) {
    longest_share_ = std::min(2.5 * longest_share_, 0.25);
  }
  reviewed_error_ = std::exchange(best_error_, std::numeric_limits<double>::infinity());
  next_review_ = 2 * rounds;
}

}  // namespace netprox
