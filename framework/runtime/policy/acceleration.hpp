#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

// When to use Anderson's acceleration in place of Halpern's iteration. It goes by counted work and
// measured progress, never by a clock, so that a run can be repeated.

namespace netprox {

struct AndersonPlan {
  std::size_t memory = 0;        ///< 0 where too little fits
  double dearness = 1;           ///< of its round beside Halpern's; at least 1
  std::size_t cheap_memory = 0;  ///< with which a run begins; 0 where even that is dear
};

/// `round_work` is the estimate for one round in nanoseconds; both are of the whole network.
AndersonPlan plan_anderson(double slots, double round_work);

/// A run is made of phases of one method or the other. The steps are fixed in each of Anderson's.
struct Phase {
  std::size_t memory = 0;  ///< 0 for Halpern's iteration
  std::int64_t end = 0;
  double error_to_beat = std::numeric_limits<double>::infinity();
  int failures = 0;  ///< Anderson's phases in a row that did not beat it
};

/// Halpern's iteration, up to the first look where there is a cheap memory, and else for as long as
/// it takes to cost what a try of the full one would. That first look is for the steps, so a warm
/// start, which brings its own, takes the cheap memory at once.
Phase first_phase(const AndersonPlan& plan, bool is_warm = false);

/// After too many failures Halpern's iteration has a turn, twice as long as the last. So where
/// Anderson's does not pay it fades out, and the run converges as Halpern's does.
Phase next_phase(Phase phase, const AndersonPlan& plan, std::int64_t rounds, double least_error);

/// `rounds_without_gain` are those of Anderson's since |g| was last the least.
bool is_over(const Phase& phase, std::int64_t rounds, std::int64_t rounds_without_gain);

/// Squares of |g|: now, in the round before, and the least of this phase.
struct ResidualHistory {
  double now = 0;
  double last = std::numeric_limits<double>::infinity();
  double least = std::numeric_limits<double>::infinity();
};

enum class Safeguard : std::uint8_t { extrapolate, forget, go_back };

/// A long move down a narrow valley raises |g| for a while, and is what an ill-conditioned problem
/// needs. So it only clears the memory, which describes the place that was left.
Safeguard safeguard_for(const ResidualHistory& history);

/// A move away from T(z), in the steps' metric.
struct Extrapolation {
  double length_sq = 0;
  double along_residual = 0;  ///< its product with g
  double image_sq = 0;        ///< of T(z)
  double residual_sq = 0;
};

/// How much of the move to make. Where z drifts, |g| is blind to how far it goes, and to which way.
/// So a trust region keeps z from growing until rounding swallows the costs; and a move that would
/// leave it back along g is dropped, since T is firmly nonexpansive and has no fixed point there.
double share_of_move(const Extrapolation& move);

}  // namespace netprox
