#include "framework/runtime/policy/residuals.hpp"

#include <cmath>

namespace netprox {
namespace {

double product_of_norms(double square, double other_square) {
  return std::sqrt(square) * std::sqrt(other_square);
}

}  // namespace

double relative(double error, double size) {
  if (error == 0) {
    return 0;
  }
  return error < size && std::isfinite(size) ? error / size : 1;
}

double relative_norm(double error_square, double size_square) {
  return std::sqrt(relative(error_square, size_square));
}

double worth_of(const Look& look) {
  double sum = 0;
  for (const Norms& family : look.families) {
    sum += std::min(product_of_norms(family.value, family.dual),
                    product_of_norms(family.metric_value, family.metric_dual));
  }
  return sum;
}

double least_settled(const Look& look, double Norms::* side, double Norms::* error) {
  double least = 0;
  for (const Norms& family : look.families) {
    if (family.*side > 1e4 * family.*error && (least == 0 || family.*side < least)) {
      least = family.*side;
    }
  }
  return std::sqrt(least);
}

double excess_of_step(const Look& look, const Norms& family, double worth) {
  const bool is_settled =
      family.value > 1e4 * family.gap && family.value > 1e-20 * look.total.value;
  const bool has_no_dual = family.metric_dual < 1e-2 * family.metric_value;
  if (!is_settled || !has_no_dual) {
    return 0;
  }
  double longest_ratio = 0;
  for (const Norms& other : look.families) {
    if (other.metric_dual > other.metric_value * 1e-6) {
      longest_ratio = std::max(longest_ratio,
                               family.value / family.metric_value * other.dual / other.metric_dual);
    }
  }
  const double excess = 1e-7 * worth / family.metric_value;
  const double on_its_own = family.metric_dual < 1e-8 * family.metric_value ? 1e-3 * excess : 0;
  return std::max(on_its_own, std::min(excess, 1e-3 * longest_ratio));
}

/// <u, g> is the error; <g / step, z-tilde> bounds what is left, and is mostly far too high.
double objective_error(const Look& look) {
  double gap_cost = 0;
  for (const Norms& family : look.families) {
    gap_cost += std::abs(family.gap_cost);
  }
  return std::max(gap_cost, 0.1 * std::abs(look.total.dual_gap_cost));
}

double feasibility_error(const Look& look) {
  double worst = 0;
  for (const Norms& family : look.families) {
    const double in_whole = relative_norm(family.metric_gap, look.total.metric_value);
    worst = std::max(worst, std::min(relative_norm(family.gap, family.value), 1e3 * in_whole));
  }
  return worst;
}

Residuals FamilyErrors::of(const Look& look, std::optional<double> objective) {
  const Norms& total = look.total;
  const double worth = std::max(worth_of(look), 1e-3 * std::abs(objective.value_or(0)));
  Residuals worst{relative_norm(total.metric_gap, total.metric_value),
                  relative_norm(total.metric_gap, total.metric_dual), 1};
  const double least_value = least_settled(look, &Norms::value, &Norms::gap);
  peaks_.resize(look.families.size());
  for (std::size_t f = 0; f < look.families.size(); ++f) {
    const Norms& family = look.families[f];
    Norms& peak = peaks_[f];
    peak.gap = std::max(peak.gap, family.gap);
    peak.dual_gap = std::max(peak.dual_gap, family.dual_gap);
    const bool has_died_away =
        (family.gap <= 1e-6 * peak.gap && family.dual_gap <= 1e-6 * peak.dual_gap) ||
        relative_norm(family.metric_gap, total.metric_value + total.metric_dual) <= 1e-14;

    const double primal = relative_norm(family.gap, family.value);
    const double dual = relative_norm(family.dual_gap, family.dual);
    const double primal_in_whole = 3 * relative_norm(family.metric_gap, total.metric_value);
    const double dual_in_whole = 3 * relative_norm(family.metric_gap, total.metric_dual);
    const double primal_worth = relative(product_of_norms(family.gap, family.dual), worth);
    const double dual_worth = relative(product_of_norms(family.dual_gap, family.value), worth);

    const double beside_others = relative(1e-3 * std::sqrt(family.gap), least_value);

    const double if_value_is_zero =
        std::max({dual, primal_in_whole, primal_worth,
                  family.gap <= 1e-6 * peak.gap || has_died_away ? 0 : beside_others});
    const double if_dual_is_zero = std::max({primal, dual_in_whole, dual_worth});
    const double if_both_are_zero =
        std::max({10 * primal_in_whole, 10 * dual_in_whole, primal_worth + dual_worth,
                  has_died_away ? 0.0 : 1.0});
    const double otherwise = std::min({if_value_is_zero, if_dual_is_zero, if_both_are_zero});
    worst.primal = std::max(worst.primal, std::min(primal, otherwise));
    worst.dual = std::max(worst.dual, std::min(dual, otherwise));
  }
  return worst;
}

}  // namespace netprox
