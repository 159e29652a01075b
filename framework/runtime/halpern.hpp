#pragma once

#include <cmath>
#include <cstdint>

#include "framework/runtime/norms.hpp"
#include "framework/runtime/tune.hpp"

namespace netprox {

/// Halpern's iteration since the last restart: z <- k / (k + 1) (z + 2 g) + anchor / (k + 1).
class Epoch {
 public:
  std::int64_t length() const { return length_; }

  RoundPlan next_round(bool is_observed) {
    const auto k = static_cast<double>(length_++);
    return {k / (k + 1), false, is_observed};
  }

  /// Takes the look after the epoch's first round.
  void begin(const Look& look) { first_ = last_ = std::sqrt(look.total.metric_gap); }

  /// Where |g| has fallen far, or has fallen and is rising again, or the epoch has grown long.
  bool should_end(const Look& look, std::int64_t rounds) {
    const double now = std::sqrt(look.total.metric_gap);
    const bool is_rising = now > std::exchange(last_, now);
    return now <= TUNE("R1", 0.2) * first_ || (now <= 0.8 * first_ && is_rising) ||
           static_cast<double>(length_) >= TUNE("R3", 0.2) * static_cast<double>(rounds);
  }

 private:
  std::int64_t length_ = 0;
  double first_ = 0;
  double last_ = 0;
};

}  // namespace netprox
