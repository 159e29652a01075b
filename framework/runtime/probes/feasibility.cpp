#include "framework/runtime/probes/feasibility.hpp"

#include <cmath>

namespace netprox {
namespace {

constexpr double vanishing = 1e-21;

std::vector<double> shares_of(const std::vector<Norms>& families) {
  std::vector<double> shares;
  shares.reserve(families.size());
  for (const Norms& family : families) {
    shares.push_back(family.metric_value + family.metric_gap);
  }
  const double greatest = *std::max_element(shares.begin(), shares.end());
  for (double& share : shares) {
    share = share > 1e-26 * greatest ? share / greatest : 1;
  }
  return shares;
}

/// After a round from any z, step u is normal to the first set at z-tilde, and -step u - g to the
/// second at z-hat. Adding the two inequalities, every x in both sets has <g, x> >= S, where
/// S = <step u, g> + <g, z-hat> in the metric; so none is within S / |g| of 0. From far out along
/// a true gap S is large while g stays short. Returns that radius over the one that is needed.
double strength_of_proof(Iteration& iteration, const FeasibilitySearch& search, Norms before) {
  constexpr double far = 1e10;
  iteration.store().anchor_at({1, far, 0});
  iteration.run({1});
  const Norms after = search.supervisor.look().total;
  const double separation = after.gap_cost + after.dual_gap_cost + after.metric_gap;
  // Any other S is rounding, or comes of a g that is not the gap yet.
  if (!(std::abs(separation / (far * before.metric_gap) - 1) < 0.5)) {
    return 0;
  }
  const double size = std::sqrt(before.metric_value + before.metric_gap);
  const double attainable = 0.1 * far * std::sqrt(before.metric_gap);
  const double needed = std::max(1e3 * size, std::min(search.reach * size, attainable));
  return separation / std::sqrt(after.metric_gap) / needed;
}

FeasibilitySearch::Finding search_with_short_steps(Iteration& iteration,
                                                   const FeasibilitySearch& search) {
  using Finding = FeasibilitySearch::Finding;
  std::int64_t deadline = iteration.rounds() + search.patience;
  std::int64_t length = 20;
  std::optional<double> first_gap;
  double last_gap = 0;
  double best_strength = 0;
  bool was_proved = false;
  // Room for an epoch, the proof, and a round that leaves something to report.
  while (iteration.rounds() + length + 2 <= std::min(deadline, search.last_round)) {
    iteration.run({length});
    const Look& look = search.supervisor.look();
    const Norms total = look.total;
    if (look.signals.end_the_run()) {
      return Finding::nothing;
    }
    const double gap = std::sqrt(total.metric_gap);
    first_gap = first_gap.value_or(gap);
    if (gap <= std::max(search.closing * *first_gap, 1e-10 * std::sqrt(total.metric_value)) ||
        std::sqrt(total.gap) <= search.closed) {
      return Finding::feasible;
    }
    // z drifts away along g. Drawing it back keeps it on the same faces, and curved sets in view.
    const bool has_settled = std::abs(gap - std::exchange(last_gap, gap)) < 0.01 * gap;
    LinedVector next = iteration.store().blend({1, 1, 0.25});
    const double strength = has_settled ? strength_of_proof(iteration, search, total) : 0;
    iteration.store().move_anchor(std::move(next));
    if (strength >= 1 && std::exchange(was_proved, true)) {
      iteration.run({1});
      return Finding::infeasible;
    }
    if (strength >= 1) {
      // A gap that the costs keep open, even at these steps, closes at still shorter ones.
      constexpr double shorter = 1e-12;
      iteration.steps().scale(shorter);
      iteration.refactor();
      last_gap /= std::sqrt(shorter);
      first_gap = *first_gap / std::sqrt(shorter);
      deadline = std::max(deadline, iteration.rounds() + 4 * length);
    } else if (strength > 2 * best_strength) {
      best_strength = strength;
      deadline = std::max(deadline, iteration.rounds() + 4 * length);
    } else {
      length += length / 2;
    }
  }
  return Finding::nothing;
}

}  // namespace

FeasibilitySearch::Finding FeasibilitySearch::run(Iteration& iteration) const {
  const SlotStore::Anchor anchor = iteration.store().save_anchor();
  const Steps steps = iteration.steps();
  iteration.steps().scale(vanishing);
  if (!sizes.empty()) {
    iteration.steps().scale(shares_of(sizes));
    iteration.store().move_anchor(anchor.reference);
  }
  iteration.refactor();
  const Finding finding = search_with_short_steps(iteration, *this);
  if (finding != Finding::infeasible) {
    iteration.steps() = steps;
    iteration.refactor();
    iteration.store().restore_anchor(anchor);
  }
  return finding;
}

}  // namespace netprox
