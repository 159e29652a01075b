#include "framework/runtime/policy/acceleration.hpp"

#include <algorithm>
#include <cmath>

#include "framework/runtime/policy/settings.hpp"

namespace netprox {
namespace {

std::int64_t after(std::int64_t rounds, double more) {
  return rounds + static_cast<std::int64_t>(std::min<double>(more, settings::never));
}

}  // namespace

AndersonPlan plan_anderson(double slots, double round_work) {
  const double fitting = std::floor(settings::anderson_bytes / (2 * sizeof(double) * slots));
  if (slots == 0 || fitting < settings::least_anderson_memory) {
    return {};
  }
  const double memory = std::min(
      {fitting, settings::anderson_memory, std::max(slots, settings::tiny_anderson_memory)});
  const double cheap =
      (round_work + settings::round_latency) / (slots * settings::anderson_entry_work);
  return {static_cast<std::size_t>(memory), std::max(1.0, memory / cheap),
          cheap * settings::early_work_share < settings::early_memory
              ? 0
              : static_cast<std::size_t>(settings::early_memory)};
}

Phase first_phase(const AndersonPlan& plan, bool is_warm) {
  if (plan.cheap_memory > 0) {
    return {.memory = is_warm ? plan.cheap_memory : 0, .end = settings::rounds_between_looks};
  }
  return {.end = plan.memory > 0 ? after(0, settings::anderson_start * plan.dearness)
                                 : settings::never};
}

Phase next_phase(Phase phase, const AndersonPlan& plan, std::int64_t rounds, double least_error) {
  const bool has_gained = least_error < phase.error_to_beat;
  if (has_gained) {
    phase.error_to_beat = settings::phase_gain * least_error;
  }
  const bool was_anderson = phase.memory > 0;
  // A short memory that gains nothing says nothing of the full one.
  if (phase.memory == plan.memory && was_anderson) {
    phase.failures = has_gained ? 0 : phase.failures + 1;
  }
  if (const int turn = phase.failures - settings::free_failures; was_anderson && turn > 0) {
    phase.memory = 0;
    phase.end = after(rounds, std::ldexp(settings::first_interlude * plan.dearness, turn - 1));
    return phase;
  }
  const std::int64_t start = after(0, settings::anderson_start * plan.dearness);
  const std::size_t early_memory = rounds < settings::early_rounds ? plan.cheap_memory : 0;
  phase.memory = rounds < start ? early_memory : plan.memory;
  phase.end = phase.memory > 0 ? after(rounds, static_cast<double>(phase.memory)) : start;
  return phase;
}

bool is_over(const Phase& phase, std::int64_t rounds, std::int64_t rounds_without_gain) {
  const double patience =
      settings::anderson_patience * std::pow(settings::patience_growth, phase.failures);
  return rounds >= phase.end || static_cast<double>(rounds_without_gain) > patience;
}

double share_of_move(const Extrapolation& move) {
  const double radius = settings::trust_radius * std::sqrt(move.image_sq);
  const double length = std::sqrt(move.length_sq);
  if (length <= radius) {
    return 1;
  }
  const double cosine = move.along_residual / (length * std::sqrt(move.residual_sq));
  return cosine > settings::backward_cosine ? radius / length : 0;
}

Safeguard safeguard_for(const ResidualHistory& history) {
  if (!(history.now <= settings::go_back_factor * settings::go_back_factor * history.least)) {
    return Safeguard::go_back;
  }
  return history.now > settings::forget_factor * settings::forget_factor * history.last
             ? Safeguard::forget
             : Safeguard::extrapolate;
}

}  // namespace netprox
