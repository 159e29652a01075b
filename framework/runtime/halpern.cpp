#include "framework/runtime/halpern.hpp"

#include <cmath>

#include "framework/runtime/tune.hpp"

namespace netprox {

void RestartRule::begin_epoch(const Look& look) {
  first_gap_ = last_gap_ = std::sqrt(look.total.metric_gap);
}

/// Where |g| has fallen far, or has fallen and is rising again, or the epoch has grown long.
bool RestartRule::should_restart(const Look& look, std::int64_t epoch_length, std::int64_t rounds) {
  if (longest_share_ == 0) longest_share_ = TUNE("R3", 0.04);
  review_progress(look.total, rounds);
  const double gap = std::sqrt(look.total.metric_gap);
  const bool is_rising = gap > std::exchange(last_gap_, gap);
  return gap <= TUNE("R1", 0.2) * first_gap_ || (gap <= 0.8 * first_gap_ && is_rising) ||
         static_cast<double>(epoch_length) >= longest_share_ * static_cast<double>(rounds) + TUNE("R0", 0);
}

void RestartRule::review_progress(const Norms& total, std::int64_t rounds) {
  const double error = std::sqrt(total.metric_gap / std::sqrt(total.metric_value) /
                                 std::sqrt(total.metric_dual));
  best_error_ = std::min(best_error_, error);
  if (rounds < next_review_) {
    return;
  }
  if (!(best_error_ < reviewed_error_ / TUNE("PROG", 5))) {
    longest_share_ = std::min(TUNE("GROW", 2.5) * longest_share_, TUNE("RMAX", 0.25));
  }
  reviewed_error_ = std::exchange(best_error_, std::numeric_limits<double>::infinity());
  next_review_ = 2 * rounds;
}

}  // namespace netprox
