#include "framework/runtime/policy/stopping.hpp"

#include <cmath>

namespace netprox {
namespace {

/// Below this share of its like, a number is lost in rounding.
constexpr double negligible = 1e-12;

double worst_of(const Residuals& residuals) {
  return std::max({residuals.primal, residuals.dual, residuals.gap});
}

bool steps_are_sound(const Look& look, double worth) {
  return std::ranges::all_of(
      look.families, [&](const Norms& family) { return excess_of_step(look, family, worth) < 30; });
}

/// The size of the smaller side and the gap, as a share of the larger side.
double imbalance_of(const Norms& total, Verdict which) {
  const bool dual = which == Verdict::dual_vanishes;
  return relative_norm(total.metric_gap + (dual ? total.metric_dual : total.metric_value),
                       dual ? total.metric_value : total.metric_dual);
}

}  // namespace

StoppingRule::StoppingRule(Iteration& iteration, Ledgers& ledgers, DataScale& data_scale,
                           double tol)
    : iteration_(iteration), ledgers_(ledgers), data_scale_(data_scale), tol_(tol) {}

Verdict StoppingRule::judge(const Look& look) {
  const Norms& total = look.total;
  measure(look);
  if (tol_ == 0 || has_run_off(look)) {
    return Verdict::go_on;
  }
  if (!ledgers_.has_costs()) {
    return residuals_.primal <= tol_ && blocks_are_accurate() ? Verdict::solved
                                                              : judge_degenerate(look);
  }
  if (relative_norm(total.metric_gap, total.metric_dual) <= tol_ && update_objective(look)) {
    measure(look);
    // An iterate that has nothing of the objective's size in it vouches for nothing.
    const bool is_blank = std::min(total.metric_value, total.metric_dual) == 0 ||
                          total.metric_value + total.metric_dual < 1e-14 * std::abs(*objective_);
    if (std::max(worst_of(residuals_), disagreement_) <= tol_ && !is_blank &&
        steps_are_sound(look, worth(look)) && blocks_are_accurate()) {
      residuals_.gap = std::max(residuals_.gap, disagreement_);
      return Verdict::solved;
    }
    if (!was_deflated_ && near_zero_since_ &&
        iteration_.rounds() >= *near_zero_since_ * 3 / 2 + 200) {
      was_deflated_ = true;
      family_errors_ = {};
      return Verdict::dual_is_inflated;
    }
  }
  if (worst_of(residuals_) <= tol_) {
    residuals_.gap = std::max(residuals_.gap, disagreement_);
  }
  return judge_degenerate(look);
}

void StoppingRule::measure(const Look& look) {
  if (!ledgers_.has_costs()) {
    residuals_ = {feasibility_error(look), 0, 0};
    return;
  }
  residuals_ = family_errors_.of(look, objective_);
  residuals_.gap = relative(objective_error(look), objective_scale(look));
}

/// The objective costs some rounds to work out, so it is asked less and less often, and seldom
/// while another test fails. Returns whether it is that of this look.
bool StoppingRule::update_objective(const Look& look) {
  const std::int64_t rounds = iteration_.rounds();
  const std::int64_t wait =
      worst_of(residuals_) <= tol_ ? rounds / 100 : std::max<std::int64_t>(50, rounds / 4);
  if (rounds < objective_round_ + wait) {
    return false;
  }
  const Objective objective = ledgers_.objective();
  objective_round_ = rounds;
  if (!std::isfinite(objective.reported + objective.split)) {
    return false;
  }
  objective_ = objective.reported;
  if (std::max(residuals_.primal, residuals_.dual) <= 100 * tol_) {
    peak_objective_ = std::max(peak_objective_, std::abs(objective.reported));
  }
  const bool is_near_zero = std::abs(objective.reported) <= 1e-6 * worth_of(look);
  near_zero_since_ = is_near_zero ? std::optional(near_zero_since_.value_or(rounds)) : std::nullopt;
  // At a kink the two differ by first order in g, so ten tolerances are allowed.
  disagreement_ =
      relative(0.1 * std::abs(objective.reported - objective.split), objective_scale(look));
  return true;
}

/// An objective of 0 is judged against a small share of |z-tilde| |u|. Redundant constraints can
/// leave u far larger than need be, so the objective must fade first, or u be built up afresh;
/// and z-tilde must not have been thrown far along a direction in which the cost is flat.
double StoppingRule::objective_scale(const Look& look) const {
  if (!objective_) {
    return worth_of(look);
  }
  const double size = std::abs(*objective_);
  const double floor = 1e-6 * worth_of(look);
  if (size >= floor || data_scale_.dwarfs_the_constants(std::sqrt(look.total.value))) {
    return size;
  }
  if (was_deflated_) {
    return floor;
  }
  return size <= 1e-3 * peak_objective_ ? std::max(size, std::min(floor, peak_objective_)) : size;
}

/// A run that chases an infimum far enough comes to rest only because rounding stops it.
bool StoppingRule::has_run_off(const Look& look) {
  const double value = look.total.value;
  if (!settled_value_ && value > 0 && std::max(residuals_.primal, residuals_.dual) <= 1e-3) {
    settled_value_ = value;
  }
  return (settled_value_ && value > 1e20 * *settled_value_) ||
         data_scale_.is_beyond_the_data(std::sqrt(value));
}

/// A fixed point of proxes that are themselves off proves nothing.
bool StoppingRule::blocks_are_accurate() const {
  double inaccurate = 0;
  const auto count = [&](const auto& half) {
    for (const auto& batch : half) {
      inaccurate += batch.block->residual() <= std::max(0.1 * tol_, 1e-10) ? 0 : 1;
    }
  };
  count(iteration_.program().first_half);
  count(iteration_.program().second_half);
  iteration_.transport().sum({&inaccurate, 1});
  return inaccurate == 0;
}

/// One side counts as vanishing once it is lost in rounding; or once it has been within the
/// tolerance for two thirds of the run and has faded in that time, as a real one would not.
Verdict StoppingRule::judge_degenerate(const Look& look) {
  const Norms& total = look.total;
  const Verdict which =
      total.metric_dual <= total.metric_value ? Verdict::dual_vanishes : Verdict::primal_vanishes;
  const double ratio = imbalance_of(total, which);
  if (ratio > std::max(tol_, negligible)) {
    imbalance_.reset();
    return Verdict::go_on;
  }
  const std::int64_t rounds = iteration_.rounds();
  const Imbalance first = imbalance_.emplace(imbalance_.value_or(Imbalance{rounds, ratio}));
  const bool is_unresolved =
      total.metric_gap > 1e-4 * std::min(total.metric_dual, total.metric_value);
  const bool has_faded =
      rounds >= 3 * first.since + 200 && (is_unresolved || ratio < 0.01 * first.ratio);
  const bool can_fall_no_more = which == Verdict::primal_vanishes && room_below(look) > 0.01;
  if ((ratio > negligible && !has_faded && !can_fall_no_more) || !blocks_are_accurate()) {
    return Verdict::go_on;
  }
  imbalance_.reset();
  return which;
}

double StoppingRule::room_below(const Look& look) {
  const Norms& total = look.total;
  const double metric_primal = total.metric_value + total.metric_gap;
  if (total.metric_value > std::max(100 * total.metric_gap, tol_ * tol_ * total.metric_dual) ||
      !(metric_primal < 0.1 * total.metric_dual)) {
    return 0;
  }
  const double step = metric_primal > 0 ? (total.value + total.gap) / metric_primal
                                        : iteration_.steps().typical[0][0];
  return 1e-5 * data_scale_.offset() / std::sqrt(step * total.metric_dual);
}

bool StoppingRule::stays_quiet(const Look& look, Verdict suspicion) {
  const double ratio = imbalance_of(look.total, suspicion);
  if (ratio > std::max(tol_, 100 * negligible) || !blocks_are_accurate()) {
    return false;
  }
  residuals_ = {ratio, ratio, ratio};
  return true;
}

}  // namespace netprox
