#include "framework/runtime/output/explanation.hpp"

#include <fmt/format.h>

#include <map>

namespace netprox {
namespace {

const char* advice_for(const Options& options, const DriftWatch& drift) {
  if (options.tol == 0) {
    return "at tolerance 0 only a limit ends a run";
  }
  if (options.method == Method::plain) {
    return "try the method auto, which needs no step and can tell an infeasible or unbounded "
           "problem, or raise the limit";
  }
  if (drift.duals_keep_growing()) {
    return "the multipliers keep growing, so the constraints may conflict or barely meet; check "
           "them, or raise the limit";
  }
  if (drift.values_keep_growing()) {
    return "the values keep growing, so the cost may have no minimum; add a bound or a penalty, "
           "or raise the limit";
  }
  return "raise the limit, loosen the tolerance, or give the data's columns like sizes";
}

/// Minus a place's share of |g|^2, so that the worst sorts first; whether it is an edge; its index.
using Suspect = std::tuple<double, bool, Index>;

void keep_worst(std::vector<Suspect>& suspects) {
  constexpr std::size_t most_named = 4;
  std::sort(suspects.begin(), suspects.end());
  suspects.resize(std::min(suspects.size(), most_named));
}

double metric_gap_at(Iteration& iteration, std::size_t batch, std::size_t member) {
  double sum = 0;
  for (std::size_t f = 0; f < iteration.program().first_half[batch].fields.size(); ++f) {
    Scratch scratch;
    const Slots slots = iteration.store().view(batch, f, {member, 1}, scratch);
    for (std::size_t k = 0; k < slots.size; ++k) {
      const double g = slots.x[*slots.sources.entry + k] - slots.half[k];
      sum += g * g / slots.step[slots.step_per_entry ? k : 0];
    }
  }
  return sum;
}

std::vector<Suspect> own_suspects(Iteration& iteration, double metric_gap) {
  constexpr double least_share = 1e-8;
  const Program& program = iteration.program();
  std::map<std::pair<bool, Index>, double> shares;
  for (std::size_t b = 0; b < program.first_half.size(); ++b) {
    const Places& places = program.first_half[b].places;
    for (std::size_t m = 0; places.reach != Reach::replica && m < places.count(); ++m) {
      if (const double share = metric_gap_at(iteration, b, m) / metric_gap; share > least_share) {
        shares[{places.are_edges, (*places.members)[m]}] += share;
      }
    }
  }
  std::vector<Suspect> suspects;
  suspects.reserve(shares.size());
  for (const auto& [place, share] : shares) {
    suspects.emplace_back(-share, place.first, place.second);
  }
  keep_worst(suspects);
  return suspects;
}

}  // namespace

std::string explain_early_end(const Solution& solution, const Options& options,
                              const DriftWatch& drift) {
  const Residuals& errors = solution.residuals;
  const std::string progress = fmt::format(
      "stopped after {} rounds with relative errors of {:.1e} (primal), {:.1e} (dual) and "
      "{:.1e} (objective), against a tolerance of {:g}",
      solution.rounds, errors.primal, errors.dual, errors.gap, options.tol);
  return solution.status == Status::interrupted ? progress
                                                : progress + "; " + advice_for(options, drift);
}

std::string explain_conflict(Iteration& iteration, double metric_gap) {
  const Program& program = iteration.program();
  const std::string opening = "no point meets all the constraints: ";
  if (!program.contradiction.empty()) {
    return opening + program.contradiction;
  }
  ByteWriter own;
  for (const auto& [share, is_edge, index] : own_suspects(iteration, metric_gap)) {
    own << share << is_edge << index;
  }
  std::vector<Suspect> suspects;
  for (const std::string& bytes : iteration.transport().all_gather(own.bytes())) {
    for (ByteReader reader(bytes); !reader.at_end();) {
      std::apply([&](auto&... parts) { (reader >> ... >> parts); }, suspects.emplace_back());
    }
  }
  keep_worst(suspects);
  std::vector<std::string> names;
  for (const auto& [share, is_edge, index] : suspects) {
    if (share <= 0.01 * std::get<0>(suspects[0])) {
      names.push_back(is_edge ? program.graph->edge_name(index) : program.graph->node_name(index));
    }
  }
  return fmt::format("{}the conflict shows most at {}", opening, fmt::join(names, ", "));
}

}  // namespace netprox
