#include "framework/runtime/policy/step_rule.hpp"

namespace netprox {
namespace {

double half_way(double primal, double dual, double limit, double pace) {
  const double factor = primal == dual ? 1 : std::sqrt(std::sqrt(primal / dual));
  const double greatest = std::pow(limit, pace);
  return std::isnan(factor) ? 1 : std::clamp(factor, 1 / greatest, greatest);
}

}  // namespace

double pace_of_steps(int restarts, int setbacks) {
  const double age = restarts / settings::patient_restarts;
  return std::pow(settings::setback_pace, setbacks) / (1 + age * age);
}

bool is_setback(double error, std::int64_t rounds, double best_error, std::int64_t best_round) {
  return error > settings::setback_factor * best_error && rounds >= 2 * best_round;
}

double network_factor(const Movement& total, double pace) {
  return half_way(total.primal, total.dual, settings::network_limit, pace);
}

double part_factor(const Movement& part, const Movement& whole, double share, double pace) {
  // |z-hat| |u|, which no step changes.
  const double worth =
      std::sqrt((part.primal_size / whole.primal_size) * (part.dual_size / whole.dual_size));
  const double shrinkage =
      settings::part_shrinkage * std::min(share, settings::due_over_worth * worth);
  return half_way(part.primal / whole.primal + shrinkage, part.dual / whole.dual + shrinkage,
                  settings::part_limit, pace);
}

}  // namespace netprox
