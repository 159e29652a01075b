#include "framework/runtime/policy/termination.hpp"

#include <algorithm>
#include <cmath>

#include "framework/runtime/policy/settings.hpp"

namespace netprox {

double relative(double error, double size) {
  if (error == 0) {
    return 0;
  }
  return error < size && std::isfinite(size) ? error / size : 1;
}

Sizes sizes_of(const IterateStats& stats) {
  const double slots = std::max(stats.slots, 1.0);
  return {std::sqrt(stats.norms.value_sq / slots), std::sqrt(stats.norms.dual_sq / slots)};
}

Floors floors_of(const IterateStats& stats) {
  const auto floor = [](double size) {
    return settings::floor_share *
           std::max(std::clamp(size, settings::least_scale, settings::greatest_scale),
                    settings::deepest_cancellation * size);
  };
  const Sizes sizes = sizes_of(stats);
  return {floor(sizes.value), floor(sizes.dual)};
}

Residuals residuals_of(const IterateStats& stats, std::optional<double> objective, bool has_costs) {
  const Norms& norms = stats.norms;
  const auto ratio = [&](double size_sq, double unit_sq) {
    const double least = unit_sq * settings::least_scale * settings::least_scale;
    return std::sqrt(relative(norms.residual_sq, std::max(size_sq, least)));
  };
  const double primal = ratio(norms.primal_norm_sq, norms.primal_unit_sq);
  if (!has_costs) {
    return {primal, 0, 0};
  }
  return {primal, ratio(norms.dual_norm_sq, norms.dual_unit_sq),
          relative(norms.gap_estimate, objective ? std::abs(*objective) : norms.gap_scale)};
}

double error_of(const Residuals& residuals) { return std::max(residuals.primal, residuals.dual); }

double mean_error_of(const Residuals& residuals) {
  return residuals.dual > 0 ? std::sqrt(residuals.primal * residuals.dual) : residuals.primal;
}

double size_for_row(const RowSizes& row) {
  const double of_gross = settings::gross_slack * row.gross;
  if (row.net == 0) {
    return of_gross;
  }
  return std::min(of_gross, settings::net_slack *
                                std::max(row.net, settings::deepest_cancellation * row.gross));
}

double objective_error(const Audit& audit) {
  const double of_costs = audit.split_error + audit.copy_error;
  const double of_residuals = audit.primal_cost + audit.dual_cost;
  const double least_cost = settings::zero_objective * audit.cost_scale;
  const double rounding = std::max(settings::zero_objective * audit.gap_scale, audit.rounding_cost);
  if (std::abs(audit.objective) + of_costs <= std::min(rounding, least_cost) &&
      of_residuals <= least_cost) {
    return 0;
  }
  const double error =
      audit.split_error + std::max(audit.copy_error, audit.primal_cost) + audit.dual_cost;
  return relative(
      error, std::max(std::abs(audit.objective), settings::cancelling_costs * audit.gross_cost));
}

double excess_of(const Audit& audit, double tol) {
  const double allowed_in_blocks =
      std::max(settings::block_slack * tol, settings::least_block_residual);
  const double allowed_in_equalities =
      std::max(settings::equality_slack * tol, settings::least_block_residual);
  // The worst of many entries is further from their mean.
  const double entry_slack =
      std::clamp(settings::entry_slack_growth * std::sqrt(audit.slots), settings::least_entry_slack,
                 settings::greatest_entry_slack);
  const double sum = audit.objective + audit.copy_error + audit.primal_cost + audit.row_error +
                     audit.entry_error + audit.block_residual + audit.equality_error;
  if (!std::isfinite(sum)) {
    return INFINITY;
  }
  return std::max({objective_error(audit) / (settings::objective_slack * tol),
                   audit.row_error / tol, audit.entry_error / (entry_slack * tol),
                   audit.block_residual / allowed_in_blocks,
                   audit.equality_error / allowed_in_equalities});
}

bool is_lost_in_rounding(const Sizes& sizes) { return !(sizes.value < settings::greatest_answer); }

bool wants_audit(TerminationState& state, const Residuals& residuals, double tol,
                 std::int64_t rounds) {
  const double gate = error_of(residuals);
  if (!(gate <= settings::near_tolerance * tol) || tol == 0) {
    state.error_when_near.reset();
    return false;
  }
  const double error = mean_error_of(residuals);
  state.error_when_near = std::max(error, state.error_when_near.value_or(0));
  const bool is_falling = error <= std::max(settings::further_fall * *state.error_when_near,
                                            settings::rounding_residual);
  return gate <= tol && is_falling && (rounds >= state.next_audit || error < state.error_for_audit);
}

void put_off_audit(TerminationState& state, const Residuals& residuals, double excess,
                   std::int64_t rounds) {
  state.next_audit =
      rounds + static_cast<std::int64_t>(settings::audit_wait_share * static_cast<double>(rounds));
  state.error_for_audit = mean_error_of(residuals) / excess;
}

}  // namespace netprox
