#include "framework/runtime/stopping.hpp"

#include <cmath>

#include "framework/runtime/tune.hpp"

namespace netprox {
namespace {

/// Below this share of its like, a number is lost in rounding.
constexpr double negligible = 1e-12;
/// The objective may be off by this many tolerances in the estimates that are only rough.
constexpr double slack = 10;

/// error / size, where 0 / 0 is 0; at most 1, which is also what NaN gives.
double share(double error, double size) {
  return error == 0 ? 0 : (error < size && std::isfinite(size) ? error / size : 1);
}

double norm_share(double error_square, double size_square) {
  return std::sqrt(share(error_square, size_square));
}

/// The sum over the families of |z-tilde| |u|, which has the objective's units at any steps.
double worth_of(const Look& look) {
  double sum = 0;
  for (const Norms& family : look.families) {
    sum += std::min(std::sqrt(family.value) * std::sqrt(family.dual),
                    std::sqrt(family.metric_value) * std::sqrt(family.metric_dual));
  }
  return sum;
}

double feasibility_error(const Look& look) {
  double worst = 0;
  for (const Norms& family : look.families) {
    worst = std::max(worst, std::min(norm_share(family.gap, family.value),
                                     1e3 * norm_share(family.metric_gap, look.total.metric_value)));
  }
  return worst;
}

/// The size of the smaller side and the gap, as a share of the larger side.
double imbalance_of(const Norms& total, StoppingRule::Verdict which) {
  const bool dual = which == StoppingRule::Verdict::dual_vanishes;
  return norm_share(total.metric_gap + (dual ? total.metric_dual : total.metric_value),
                    dual ? total.metric_value : total.metric_dual);
}

}  // namespace

StoppingRule::StoppingRule(Iteration& iteration, Ledgers& ledgers, DataScale& data_scale, double tol)
    : iteration_(iteration), ledgers_(ledgers), data_scale_(data_scale), tol_(tol) {}

StoppingRule::Verdict StoppingRule::judge(const Look& look) {
  const Norms& total = look.total;
  if (!ledgers_.has_costs()) {
    // Any feasible point will do.
    residuals_ = {feasibility_error(look), 0, 0};
    const bool is_solved = tol_ > 0 && residuals_.primal <= tol_ && blocks_are_accurate();
    return is_solved ? Verdict::solved : tol_ > 0 ? judge_degenerate(look) : Verdict::go_on;
  }
  residuals_ = residuals_of(look);
  if (tol_ == 0) {
    return Verdict::go_on;
  }
  if (norm_share(total.metric_gap, total.metric_dual) > tol_) {
    return judge_degenerate(look);
  }
  const bool is_blank = std::min(total.metric_value, total.metric_dual) == 0;
  if (update_objective(look)) {
    residuals_ = residuals_of(look);
    residuals_.gap = std::max(
        residuals_.gap, share(std::abs(*objective_ - split_objective_) / slack, objective_scale(look)));
    if (std::max({residuals_.primal, residuals_.dual, residuals_.gap}) <= tol_ && !is_blank &&
        !data_scale_.is_beyond_the_data(std::sqrt(total.value)) && blocks_are_accurate()) {
      return Verdict::solved;
    }
    if (!was_deflated_ && near_zero_since_ && iteration_.rounds() >= *near_zero_since_ * 3 / 2 + 200) {
      was_deflated_ = true;
      peaks_.clear();
      return Verdict::dual_is_inflated;
    }
  }
  return judge_degenerate(look);
}

/// Each family must be accurate in its own units. One whose value or dual is 0 at the answer has
/// no such units on that side. Its error must then be small beside the whole in the steps' metric;
/// and since a bad step would hide it there, also be worth little, or have died away.
Residuals StoppingRule::residuals_of(const Look& look) {
  const Norms& total = look.total;
  const double worth = std::max(worth_of(look), 1e-3 * std::abs(objective_.value_or(0)));
  const double whole = total.metric_value + total.metric_dual;
  Residuals worst{norm_share(total.metric_gap, total.metric_value),
                  norm_share(total.metric_gap, total.metric_dual), gap_error(look)};
  peaks_.resize(look.families.size());
  for (std::size_t f = 0; f < look.families.size(); ++f) {
    const Norms& family = look.families[f];
    Norms& peak = peaks_[f];
    peak.gap = std::max(peak.gap, family.gap);
    peak.dual_gap = std::max(peak.dual_gap, family.dual_gap);
    const double primal = norm_share(family.gap, family.value);
    const double dual = norm_share(family.dual_gap, family.dual);
    const double primal_in_whole = TUNE("ONE", 3) * norm_share(family.metric_gap, total.metric_value);
    const double dual_in_whole = TUNE("ONE", 3) * norm_share(family.metric_gap, total.metric_dual);
    const double if_value_is_zero = std::max(
        {dual, primal_in_whole, share(std::sqrt(family.gap) * std::sqrt(family.dual), worth)});
    const double if_dual_is_zero = std::max(
        {primal, dual_in_whole, share(std::sqrt(family.dual_gap) * std::sqrt(family.value), worth)});
    const bool has_died_away =
        (family.gap <= 1e-6 * peak.gap && family.dual_gap <= 1e-6 * peak.dual_gap) ||
        norm_share(family.metric_gap, whole) <= 0.01 * negligible;
    const double if_both_are_zero =
        has_died_away ? std::max({TUNE("BOTH", 10) * primal_in_whole, TUNE("BOTH", 10) * dual_in_whole, share(std::sqrt(family.dual_gap) * std::sqrt(family.value) + std::sqrt(family.gap) * std::sqrt(family.dual), worth)}) : 1;
    const double otherwise = std::min({if_value_is_zero, if_dual_is_zero, if_both_are_zero});
    worst.primal = std::max(worst.primal, std::min(primal, otherwise));
    worst.dual = std::max(worst.dual, std::min(dual, otherwise));
  }
  return worst;
}

/// An objective of 0 is judged against a small share of |z-tilde| |u|. Redundant constraints can
/// leave u far larger than need be, so the objective must fade, or u be built up afresh.
double StoppingRule::objective_scale(const Look& look) const {
  if (!objective_) {
    return worth_of(look);
  }
  const double size = std::abs(*objective_);
  const bool is_zero = size <= 1e-3 * peak_objective_ || was_deflated_;
  return is_zero ? std::max(size, 1e-6 * worth_of(look)) : size;
}

double StoppingRule::gap_error(const Look& look) const {
  double gap_cost = 0;
  for (const Norms& family : look.families) {
    gap_cost += std::abs(family.gap_cost);
  }
  const double error = std::max(gap_cost, std::abs(look.total.dual_gap_cost) / slack);
  return share(error, objective_scale(look));
}

/// The objective costs some rounds to work out, so it is asked less and less often, and seldom
/// while another test fails. Returns whether it is that of this look.
bool StoppingRule::update_objective(const Look& look) {
  const std::int64_t rounds = iteration_.rounds();
  const bool is_all_that_lacks = std::max({residuals_.primal, residuals_.dual, residuals_.gap}) <= tol_;
  if (rounds < objective_round_ + (is_all_that_lacks ? rounds / 100 : std::max<std::int64_t>(50, rounds / 4))) {
    return false;
  }
  const Objective objective = ledgers_.objective();
  objective_round_ = rounds;
  if (!std::isfinite(objective.reported + objective.split)) {
    return false;
  }
  objective_ = objective.reported;
  split_objective_ = objective.split;
  peak_objective_ = std::max(peak_objective_, std::abs(objective.reported));
  const bool is_near_zero = std::abs(objective.reported) <= 1e-6 * worth_of(look);
  near_zero_since_ = is_near_zero ? std::optional(near_zero_since_.value_or(rounds)) : std::nullopt;
  return true;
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
StoppingRule::Verdict StoppingRule::judge_degenerate(const Look& look) {
  const Verdict which = look.total.metric_dual <= look.total.metric_value ? Verdict::dual_vanishes
                                                                         : Verdict::primal_vanishes;
  const double ratio = imbalance_of(look.total, which);
  if (ratio > std::max(tol_, negligible)) {
    imbalance_.reset();
    return Verdict::go_on;
  }
  const std::int64_t rounds = iteration_.rounds();
  imbalance_ = imbalance_.value_or(Imbalance{rounds, ratio});
  const double smaller = std::min(look.total.metric_dual, look.total.metric_value);
  const bool is_unresolved = look.total.metric_gap > 1e-4 * smaller;
  const bool has_faded = rounds >= 3 * imbalance_->since + 200 &&
                         (is_unresolved || ratio < 0.01 * imbalance_->ratio);
  const bool is_held = which == Verdict::primal_vanishes && room_below(look) > 0.01;
  if ((ratio > negligible && !has_faded && !is_held) || !blocks_are_accurate()) {
    return Verdict::go_on;
  }
  imbalance_.reset();
  residuals_ = {ratio, ratio, ratio};
  return which;
}

double StoppingRule::room_below(const Look& look) {
  const Norms& total = look.total;
  const double metric_primal = total.metric_value + total.metric_gap;
  if (total.metric_value > std::max(100 * total.metric_gap, tol_ * tol_ * total.metric_dual) ||
      !(metric_primal < 0.1 * total.metric_dual)) {
    return 0;
  }
  const std::vector<std::vector<double>>& typical = iteration_.steps().typical;
  const double step = metric_primal > 0 ? (total.value + total.gap) / metric_primal : typical[0][0];
  return std::min(1.0, 1e-5 * data_scale_.offset() / std::sqrt(step * total.metric_dual));
}

bool StoppingRule::stays_quiet(const Look& look, Verdict suspicion) {
  const double ratio = imbalance_of(look.total, suspicion);
  residuals_ = {ratio, ratio, ratio};
  return ratio <= std::max(tol_, 100 * negligible) && blocks_are_accurate();
}

}  // namespace netprox
