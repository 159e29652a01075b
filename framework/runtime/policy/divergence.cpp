#include "framework/runtime/policy/divergence.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace netprox {

bool watch(DivergenceDetector& detector, const Sighting& sighting) {
  detector.least_error = std::min(detector.least_error, sighting.error);
  const auto last = static_cast<double>(detector.last_review);
  if (static_cast<double>(sighting.rounds) <
      std::max(settings::first_suspicion, settings::suspicion_growth * last)) {
    return false;
  }
  const bool has_stalled =
      !(detector.least_error < settings::stalled_share * detector.reviewed_error);
  const auto grows = [&](double Sizes::* side) {
    return has_stalled &&
           sighting.sizes.*side >
               std::min(settings::growth * detector.reviewed_sizes.*side, settings::far_out);
  };
  detector.suspicion = {grows(&Floors::dual) || (has_stalled && sighting.may_rest_outside_a_row),
                        grows(&Floors::value), sighting.rounds - detector.last_review,
                        sighting.sizes.value};
  detector.last_review = sighting.rounds;
  detector.reviewed_error = std::exchange(detector.least_error, DivergenceDetector{}.least_error);
  detector.reviewed_sizes = sighting.sizes;
  return true;
}

Suspicion doubt_of_answer(const Sighting& answer, bool outran_the_cost, bool was_doubted) {
  const auto [value, dual] = answer.sizes;
  const bool conflict = dual > settings::doubtful_size;
  const bool ray = value > (outran_the_cost ? settings::far_out : settings::doubtful_size);
  if (conflict || ray) {
    return {conflict, ray, settings::never, value};
  }
  return {false, outran_the_cost && !was_doubted, std::max(answer.rounds, settings::least_search),
          value};
}

bool is_milestone_due(const std::vector<Milestone>& milestones, double value_size,
                      double dual_residual) {
  const double last = milestones.empty() ? settings::least_scale : milestones.back().value_size;
  return dual_residual <= settings::settled_error && value_size > settings::milestone_growth * last;
}

bool may_have_no_minimum(const std::vector<Milestone>& milestones, const Milestone& end,
                         double cost_unit) {
  const double scale = std::max(std::abs(end.objective), cost_unit);
  return std::ranges::any_of(milestones, [&](const Milestone& earlier) {
    const double growth = end.value_size / (settings::unsettled_growth * earlier.value_size);
    const double share =
        std::min(settings::settled_cost * growth * growth, settings::most_settled_cost);
    return growth > 1 && std::abs(earlier.objective - end.objective) <= share * scale;
  });
}

ProbeStep next_for_probe(ProbeWatch& watch, double error, double value_size, std::int64_t rounds) {
  const bool has_halved = error < settings::stalled_share * watch.least_error;
  if (has_halved) {
    watch = {error, rounds};
  }
  const bool is_stalled =
      static_cast<double>(rounds) >
      settings::first_suspicion + settings::suspicion_growth * static_cast<double>(watch.round);
  const bool is_at_rest =
      error <= (is_stalled ? settings::feasible_error : settings::probe_rest_error);
  const bool is_at_0 =
      error <= settings::probe_check_error && value_size <= settings::feasible_error;
  if (is_at_rest || is_at_0) {
    return ProbeStep::examine_and_close;
  }
  return has_halved && error <= settings::probe_check_error ? ProbeStep::examine
                                                            : ProbeStep::iterate;
}

}  // namespace netprox
