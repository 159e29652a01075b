#pragma once

#include <cstdint>
#include <limits>

#include "framework/runtime/stats/norms.hpp"

namespace netprox {

/// Decides when an epoch of Halpern's iteration ends and the next starts from where it got to.
///
/// Short epochs let the steps follow a problem whose active parts keep changing; long ones are what
/// an ill-conditioned problem needs, and what ensures convergence. So epochs start short, and are
/// allowed to be longer each time that progress is slow.
class RestartRule {
 public:
  /// Takes |g|^2 after an epoch's first round; 0 where that is not worth measuring.
  void begin_epoch(double metric_gap);
  bool is_too_long(std::int64_t epoch_length, std::int64_t rounds) const {
    return static_cast<double>(epoch_length) >= longest_share_ * static_cast<double>(rounds);
  }
  bool should_restart(const Look& look, std::int64_t epoch_length, std::int64_t rounds);

 private:
  void review_progress(const Norms& total, std::int64_t rounds);

  double first_gap_ = 0;
  double last_gap_ = 0;
  double longest_share_ = 0.04;  ///< of all rounds so far, that an epoch may take
  std::int64_t next_review_ = 100;
  double best_error_ = std::numeric_limits<double>::infinity();  ///< since the last review
  double reviewed_error_ = std::numeric_limits<double>::infinity();
};

}  // namespace netprox
