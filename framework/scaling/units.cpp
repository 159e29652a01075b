// Units are found on two levels. First each entry of each variable gets one unknown for the whole
// network, which costs next to nothing on a large network of few shapes. Only where that leaves
// rows out of balance does every place get its own, by sweeps between neighbours.

#include "framework/scaling/units.hpp"

#include <cmath>

#include "framework/compile/exchange.hpp"
#include "framework/scaling/cost_unit.hpp"
#include "framework/scaling/log_system.hpp"
#include "framework/scaling/settings.hpp"
#include "framework/simd/vectors.hpp"
#include "framework/support/machine.hpp"

namespace netprox {
namespace {

/// 0 where there is nothing to take the mean of.
double mean_of(std::array<double, 2> sum_and_count, Transport& transport) {
  transport.sum(sum_and_count);
  return sum_and_count[1] > 0 ? sum_and_count[0] / sum_and_count[1] : 0;
}

/// Returns whether it took any sweep.
bool solve(LogSystem& system, double tolerance, const LogSystem::Sharing& sharing,
           Transport& transport, std::vector<double>& logs) {
  std::array sums{system.work(), system.has_ordinary_constants() ? 1.0 : 0.0};
  transport.sum(sums);
  const auto [work, ordinary_constants] = sums;
  if (ordinary_constants == 0) {
    system.add_odd_constants();
  }
  const auto sweeps =
      static_cast<std::size_t>(std::clamp(settings::equilibration_work / std::max(work, 1.0),
                                          settings::least_sweeps, settings::most_sweeps));
  return system.solve(logs, sweeps, tolerance, sharing);
}

/// Returns the tolerance to which places need units of their own, if they may need any. Gains add
/// up along a chain, however small each is; but the wide rows at a place are a sample, and differ
/// by chance.
std::optional<double> solve_pooled(const Program& program, const Pool& pool, Transport& transport,
                                   std::vector<double>& logs) {
  LogSystem system(pool.size());
  for_batches(program, [&](const auto& batch) {
    if (batch.places.reach != Reach::replica || transport.size() == 1) {
      system.add(
          batch.form, batch.places.reach,
          [numbers = pool.numbers_of(batch)](std::size_t, Index* out) {
            std::ranges::copy(numbers, out);
          },
          true);
    }
  });
  solve(system, settings::pooled_tolerance,
        {[&](std::vector<double>& sums) { transport.sum(sums); },
         [](const auto& a, const auto& b) { return dot(a.data(), b.data(), a.size()); }},
        transport, logs);
  const auto is_balanced = [&](double least_weight) {
    return mean_of(system.imbalance(logs, least_weight), transport) <= settings::balanced_variance;
  };
  if (!is_balanced(settings::narrow_row_weight)) {
    return settings::fine_tolerance;
  }
  return pool.size() > settings::large_pool || is_balanced(0)
             ? std::nullopt
             : std::optional(settings::coarse_tolerance);
}

/// Both ranks of a cut edge add up its rows, so each has all the rows at its own entries.
bool solve_by_place(const Program& program, double tolerance, Exchange& exchange,
                    Transport& transport, std::vector<double>& logs) {
  LogSystem system(program.num_entries);
  for_batches(program, [&](const auto& batch) {
    system.add(
        batch.form, batch.places.reach,
        [&](std::size_t m, Index* out) { list_entries(batch, m, out); }, false);
  });
  // Alone, a rank has all the entries as its unknowns.
  std::vector<double> counts(program.num_entries, transport.size() == 1 ? 1 : 0);
  for (const Batch<EntryField>& batch : program.second_half) {
    for (const EntryField& field : batch.fields) {
      for (std::size_t m = 0; batch.places.reach != Reach::replica && m < batch.places.count();
           ++m) {
        std::fill_n(&counts[field.start_of(m)], field.size, 1.0);
      }
    }
  }
  const auto complete = [&](std::vector<double>& sums) { exchange.swap(sums.data()); };
  const auto inner_product = [&](const std::vector<double>& a, const std::vector<double>& b) {
    double sum = 0;
    for (std::size_t k = 0; k < a.size(); ++k) {
      sum += counts[k] * a[k] * b[k];
    }
    transport.sum({&sum, 1});
    return sum;
  };
  return solve(system, tolerance, {complete, inner_product}, transport, logs);
}

double unit_of(double log) {
  return std::isfinite(log)
             ? std::clamp(std::exp(log), 1 / settings::greatest_unit, settings::greatest_unit)
             : 1;
}

Units equilibrate(const Program& program, const std::vector<Neighbour>& neighbours,
                  Transport& transport) {
  Exchange exchange(neighbours, transport);
  const Pool pool(program, transport);
  std::vector<double> pooled(pool.size());
  const std::optional<double> tolerance = solve_pooled(program, pool, transport, pooled);
  Units units;
  if (tolerance && program.bases.empty()) {
    units.of_entries = pool.spread(pooled);
    units.are_even = !solve_by_place(program, *tolerance, exchange, transport, units.of_entries);
  }
  std::vector<double>& logs = units.are_even ? pooled : units.of_entries;
  std::ranges::transform(logs, logs.begin(), unit_of);
  if (units.are_even) {
    units.of_entries = pool.spread(pooled);
  }
  release_free_memory(pool.size());
  const CostUnits costs = cost_units(program, pool, units.of_entries, transport);
  units.cost = costs.overall;
  if (!costs.weights.empty()) {
    units.weights = pool.spread(costs.weights);
  }
  if (!costs.shares.empty()) {
    units.shares = pool.spread(costs.shares);
  }
  return units;
}

}  // namespace

Units units_from_data(const Program& program, Transport& transport) {
  return equilibrate(program, program.neighbours, transport);
}

Units units_from_own_data(const Program& program) {
  Units units = equilibrate(program, {}, single_process());
  units.are_shared = false;
  return units;
}

Units plain_units(const Program& program) { return {std::vector(program.num_entries, 1.0)}; }

}  // namespace netprox
