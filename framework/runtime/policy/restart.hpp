#pragma once

#include <cstdint>
#include <limits>

#include "framework/runtime/policy/settings.hpp"

// When an epoch of Halpern's iteration ends, and the next starts from where it got to: the rules of
// Lu and Yang's restarted Halpern PDHG.

namespace netprox {

struct Epoch {
  std::int64_t length = 0;
  double first_residual = 0;  ///< |g| in the steps' metric; 0 where it was not measured
  double last_residual = 0;   ///< at the look before this one
};

/// Short epochs let the steps follow a changing active set; long ones are what an ill-conditioned
/// problem needs. So they start short, and may be longer each time that progress is slow.
struct EpochLimit {
  double share = settings::first_epoch_share;  ///< of all rounds so far
  double next_review = settings::first_review;
  double least_error = std::numeric_limits<double>::infinity();  ///< since the last review
  double reviewed_error = std::numeric_limits<double>::infinity();
};

EpochLimit review_epoch_limit(EpochLimit limit, double error, std::int64_t rounds);

bool is_too_long(std::int64_t length, const EpochLimit& limit, std::int64_t rounds);

/// Where |g| has fallen far, or has fallen and is rising again, or the epoch is too long.
bool should_restart(const Epoch& epoch, double residual, const EpochLimit& limit,
                    std::int64_t rounds);

}  // namespace netprox
