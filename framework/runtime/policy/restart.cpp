#include "framework/runtime/policy/restart.hpp"

#include <algorithm>

namespace netprox {

EpochLimit review_epoch_limit(EpochLimit limit, double error, std::int64_t rounds) {
  limit.least_error = std::min(limit.least_error, error);
  if (static_cast<double>(rounds) < limit.next_review) {
    return limit;
  }
  const bool is_slow = !(limit.least_error < limit.reviewed_error / settings::expected_progress);
  return {.share = std::min(limit.share * (is_slow ? settings::epoch_share_growth : 1),
                            settings::last_epoch_share),
          .next_review = 2 * static_cast<double>(rounds),
          .reviewed_error = limit.least_error};
}

bool is_too_long(std::int64_t length, const EpochLimit& limit, std::int64_t rounds) {
  return static_cast<double>(length) >= limit.share * static_cast<double>(rounds);
}

bool should_restart(const Epoch& epoch, double residual, const EpochLimit& limit,
                    std::int64_t rounds) {
  const bool is_rising = residual > epoch.last_residual;
  return residual <= settings::sufficient_decay * epoch.first_residual ||
         (residual <= settings::necessary_decay * epoch.first_residual && is_rising) ||
         is_too_long(epoch.length, limit, rounds);
}

}  // namespace netprox
