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

/// Each family must be accurate in its own units. Where its value or its dual is 0 at the answer
/// it has no such units, and must be that much more accurate than the whole, in the steps' metric.
Residuals residuals_of(const Look& look) {
  const double one_side_zero = TUNE("ONE", 10);
  const double both_zero = TUNE("BOTH", 100);
  const Norms& total = look.total;
  Residuals worst{norm_share(total.metric_gap, total.metric_value),
                  norm_share(total.metric_gap, total.metric_dual), 1};
  for (const Norms& family : look.families) {
    const double primal = norm_share(family.gap, family.value);
    const double dual = norm_share(family.dual_gap, family.dual);
    const double primal_in_whole = norm_share(family.metric_gap, total.metric_value);
    const double dual_in_whole = norm_share(family.metric_gap, total.metric_dual);
    worst.primal = std::max(
        {worst.primal, std::min(primal, one_side_zero * primal_in_whole),
         std::min({primal, dual, both_zero * primal_in_whole})});
    worst.dual = std::max({worst.dual, std::min(dual, one_side_zero * dual_in_whole),
                           std::min({primal, dual, both_zero * dual_in_whole})});
  }
  return worst;
}

/// An objective near 0 is judged against a small share of |z-tilde| |u|, which has its units.
double objective_scale(const Norms& total, std::optional<double> objective) {
  const double product = std::sqrt(total.metric_value) * std::sqrt(total.metric_dual);
  return objective ? std::max(std::abs(*objective), 1e-6 * product) : product;
}

/// The size of the smaller side and the gap, as a share of the larger side.
double imbalance_of(const Norms& total, StoppingRule::Verdict which) {
  const bool dual = which == StoppingRule::Verdict::dual_vanishes;
  return norm_share(total.metric_gap + (dual ? total.metric_dual : total.metric_value),
                    dual ? total.metric_value : total.metric_dual);
}

}  // namespace

StoppingRule::StoppingRule(Iteration& iteration, Ledgers& ledgers, double tol)
    : iteration_(iteration), ledgers_(ledgers), tol_(tol) {}

StoppingRule::Verdict StoppingRule::judge(const Look& look) {
  residuals_ = residuals_of(look);
  residuals_.gap = gap_error(look);
  if (!ledgers_.has_costs()) {
    // Any feasible point will do.
    residuals_ = {residuals_.primal, 0, 0};
  }
  if (tol_ == 0) {
    return Verdict::go_on;
  }
  if (residuals_.primal <= tol_ && residuals_.dual <= tol_) {
    const bool is_solved = (!ledgers_.has_costs() || objective_agrees(look)) && blocks_are_accurate();
    if (is_solved) {
      return Verdict::solved;
    }
  }
  return judge_degenerate(look);
}

double StoppingRule::gap_error(const Look& look) const {
  double gap_cost = 0;
  for (const Norms& family : look.families) {
    gap_cost += std::abs(family.gap_cost);
  }
  const double error = std::max(gap_cost, std::abs(look.total.dual_gap_cost) / slack);
  return share(error, objective_scale(look.total, objective_));
}

/// The objective costs some rounds to work out, so while it fails it is asked less and less often.
bool StoppingRule::objective_agrees(const Look& look) {
  const std::int64_t rounds = iteration_.rounds();
  const std::int64_t wait = residuals_.gap <= tol_ ? rounds / 50 : rounds / 4;
  if (objective_ && rounds < objective_round_ + wait) {
    return false;
  }
  const Objective objective = ledgers_.objective();
  objective_round_ = rounds;
  if (!std::isfinite(objective.reported + objective.split)) {
    return false;
  }
  objective_ = objective.reported;
  residuals_.gap = std::max(gap_error(look),
                            share(std::abs(objective.reported - objective.split) / slack,
                                  objective_scale(look.total, objective_)));
  return residuals_.gap <= tol_;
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
  const Verdict which = look.total.metric_dual < look.total.metric_value ? Verdict::dual_vanishes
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
  if ((ratio > negligible && !has_faded) || !blocks_are_accurate()) {
    return Verdict::go_on;
  }
  imbalance_.reset();
  residuals_ = {ratio, ratio, ratio};
  return which;
}

bool StoppingRule::stays_quiet(const Look& look, Verdict suspicion) {
  const double ratio = imbalance_of(look.total, suspicion);
  residuals_ = {ratio, ratio, ratio};
  return ratio <= std::max(tol_, 100 * negligible) && blocks_are_accurate();
}

}  // namespace netprox
