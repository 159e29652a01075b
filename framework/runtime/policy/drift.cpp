#include "framework/runtime/policy/drift.hpp"

#include <cmath>

namespace netprox {

DriftWatch::Drift DriftWatch::judge(const Look& look) {
  if (values_ran_off(look)) {
    return Drift::primal;
  }
  return duals_run_off(look) ? Drift::dual : Drift::none;
}

bool DriftWatch::values_ran_off(const Look& look) {
  const double value = std::sqrt(look.total.value);
  const bool has_grown = value > 1.001 * std::sqrt(std::exchange(last_, look.total).value);
  growing_restarts_ = has_grown ? growing_restarts_ + 1 : 0;
  if (growing_restarts_ <= 1) {
    value_before_growth_ = value;
    objective_.reset();
    has_fallen_ = false;
  }
  if (!(value > 1e4 * value_before_growth_)) {
    return false;
  }
  // The cost is watched from well before the end, since that far out rounding may swamp it.
  if (!data_scale_.is_beyond_the_data(1e5 * value)) {
    return false;
  }
  // A cost that only creeps towards a limit, such as exp(-x), falls by less and less.
  const Objective both = ledgers_.objective();
  const double objective = std::min(both.reported, both.split);
  const std::optional<double> before = std::exchange(objective_, objective);
  has_fallen_ = has_fallen_ || (before && objective < 0 && objective < *before + 1e-3 * objective);
  return has_fallen_ && data_scale_.is_beyond_the_data(value);
}

bool DriftWatch::steps_are_short_enough(const Look& look) {
  const double objective = ledgers_.objective().reported;
  const double excess = std::abs(look.total.gap_cost / objective);
  const bool costs_respond =
      objective > std::exchange(descent_objective_, objective) + 0.01 * std::abs(objective);
  const bool is_not_falling = excess > 0.3 * std::exchange(descent_excess_, excess);
  return costs_respond && is_not_falling && excess > 30;
}

/// Asks each time the run has doubled in length, so searches take a bounded share of it.
bool DriftWatch::duals_run_off(const Look& look) {
  if (iteration_.rounds() < next_mark_) {
    return false;
  }
  next_mark_ = 2 * iteration_.rounds();
  const std::vector<Norms> before = std::exchange(marked_, look.families);
  bool is_suspect = false;
  bool gap_has_not_grown = true;
  for (std::size_t f = 0; f < before.size(); ++f) {
    const Norms& now = look.families[f];
    const bool carries_the_gap =
        now.metric_gap * static_cast<double>(before.size()) >= 0.1 * look.total.metric_gap;
    gap_has_not_grown = gap_has_not_grown && now.gap < 2 * before[f].gap;
    const bool races = now.dual > 9 * before[f].dual && now.gap > 0.01 * before[f].gap;
    const bool creeps = now.dual > 2 * before[f].dual && now.gap > 0.8 * before[f].gap;
    is_suspect = is_suspect || (carries_the_gap && (races || creeps));
  }
  if (is_suspect && gap_has_not_grown) {
    // Amid a conflict the costs settle; on a long path they keep rising as the nodes give way.
    const double objective = ledgers_.objective().reported;
    const double earlier = std::exchange(marked_objective_, objective);
    is_suspect = !(earlier > 0 && objective > 1.5 * earlier);
  }
  suspicions_ = is_suspect ? suspicions_ + 1 : 0;
  return is_suspect;
}

}  // namespace netprox
