// A round leaves u in the first half-step's subdifferential at z-tilde, and -u - g / step in the
// second's at z-hat. With r the sum of g / step over an entry's copies, every x then costs at least
//
//   the split objective + <u, g> - <r, x - z-hat>.
//
// So u g and r z-hat are what the residuals are worth. They are added without their signs: nearly
// dependent columns make r orthogonal to z-hat, but not to the way to the answer.

#include "framework/runtime/stats/audit.hpp"

#include <array>
#include <cmath>

#include "framework/compile/shape_partition.hpp"
#include "framework/runtime/policy/settings.hpp"
#include "framework/runtime/policy/termination.hpp"
#include "framework/runtime/stats/breaches.hpp"
#include "framework/support/ranks.hpp"

namespace netprox {
namespace {

/// What the copies of each entry come to.
struct Entries {
  /// Sums, in the unit of the entry's dual, so that floats hold them.
  struct Sums {
    float residual = 0;
    float noise = 0;  ///< what the rounding of the values may have put into it, or hidden of it
    float dual = 0;
  };

  std::vector<Sums> sums;
  std::vector<double> furthest_copy;
};

void keep_worst(double error, double size, double& worst) {
  if (!(error <= worst * size)) {
    worst = error / size;
  }
}

void add_slots(const Slots& slots, bool counts, const Floors& floors, const Units& units,
               Entries& entries, Audit& audit) {
  Audit own = audit;
  for (std::size_t m = 0, i = 0; m < slots.count; ++m) {
    for (std::size_t k = 0; k < slots.size; ++k, ++i) {
      const std::size_t entry = slots.sources.entry[m] + k;
      const double step = slots.step[slots.step_per_entry ? i : m];
      const double inverse = 1 / step;
      const double value = std::abs(slots.z_tilde[i]);
      const double g = slots.x[entry] - slots.z_tilde[i];
      const double dual = std::abs(slots.z_tilde[i] * inverse - slots.scaled_reflection[i]);
      const double scale = 1 / units.of_dual(entry);
      Entries::Sums& sums = entries.sums[entry];
      sums.residual += static_cast<float>(g * inverse * scale);
      sums.noise += static_cast<float>(settings::rounding * value * inverse * scale);
      sums.dual += static_cast<float>(dual * scale);
      double& furthest = entries.furthest_copy[entry];
      furthest = std::abs(g) > std::abs(slots.x[entry] - furthest) ? slots.z_tilde[i] : furthest;

      const double noise = settings::rounding * (value + step * dual);
      const double size = std::max(value, floors.value * units.of_entries[entry]);
      own.primal_cost += dual * std::max(0.0, std::abs(g) - noise);
      own.gap_scale += dual * size;
      keep_worst(std::abs(g) + noise, size, own.entry_error);
    }
  }
  audit = counts ? own : audit;
}

void add_entries(Iteration& iteration, const Batch<EntryField>& batch, const Entries& entries,
                 const Floors& floors, Audit& audit) {
  const Units& units = iteration.units();
  const Form& form = batch.form;
  for (std::size_t m = 0; m < batch.places.count(); ++m) {
    std::size_t k = 0;
    for (const EntryField& field : batch.fields) {
      for (std::size_t entry = field.start_of(m); entry < field.start_of(m) + field.size;
           ++entry, ++k) {
        const auto [residual, noise, dual] = entries.sums[entry];
        const double unit = units.of_entries[entry];
        // A dual that redundant constraints have inflated rounds the costs away.
        const double r = (std::max(0.0F, std::abs(residual) - noise) + settings::rounding * dual) *
                         units.of_dual(entry);
        const double way = std::max(std::abs(iteration.store().x()[entry]), floors.value * unit);
        // Where the entry's own cost has the curvature c, no x gains more than r^2 / (2 c).
        const double curvature = form.has_diagonal && k < form.size ? form.curvature.of(m)[k] : 0;
        audit.dual_cost += r * (r < 2 * curvature * way ? r / (2 * curvature) : way);
        keep_worst(std::abs(residual) + noise,
                   std::max<double>(dual, floors.dual * units.share_at(entry)), audit.entry_error);
      }
    }
  }
}

/// Returns each entry's furthest copy.
std::vector<double> add_residuals(Iteration& iteration, const Floors& floors, bool has_costs,
                                  Audit& audit) {
  const Program& program = iteration.program();
  const double* x = iteration.store().x();
  Entries entries{std::vector<Entries::Sums>(program.num_entries), {x, x + program.num_entries}};
  for (std::size_t b = 0; b < program.first_half.size(); ++b) {
    const Batch<SlotField>& batch = program.first_half[b];
    Piece{b, {0, batch.places.count()}, chunk_members(batch.entries)}.for_chunks([&](Range range) {
      for (std::size_t f = 0; f < batch.fields.size(); ++f) {
        Scratch scratch;
        add_slots(iteration.store().view(b, f, range, scratch),
                  batch.places.reach != Reach::replica, floors, iteration.units(), entries, audit);
      }
    });
  }
  for (const Batch<EntryField>& batch : program.second_half) {
    if (has_costs && batch.places.reach != Reach::replica) {
      add_entries(iteration, batch, entries, floors, audit);
    }
  }
  audit.primal_cost = has_costs ? audit.primal_cost : 0;
  return std::move(entries.furthest_copy);
}

/// The objective's change when each value is off in its last digits, by uneven amounts.
double cost_of_rounding(Iteration& iteration, ObjectiveEvaluator& costs, const Floors& floors,
                        double objective) {
  std::vector<double> x(iteration.store().x(),
                        iteration.store().x() + iteration.program().num_entries);
  for (std::size_t entry = 0; entry < x.size(); ++entry) {
    const double size =
        std::max(std::abs(x[entry]), floors.value * iteration.units().of_entries[entry]);
    x[entry] += settings::last_digits * size * (mix(0, entry) % 2 == 0 ? 1 : -1) *
                (entry % 3 == 0 ? 1 : 0.5);
  }
  return std::abs(costs.objective_at(x.data()) - objective);
}

}  // namespace

Inspection inspect(Iteration& iteration, ObjectiveEvaluator& costs, const Floors& floors,
                   double tol) {
  Audit audit;
  const Objective objective =
      costs.compare(add_residuals(iteration, floors, costs.has_costs(), audit).data());
  audit.block_residual = iteration.block_residual();
  const Breaches breaches = own_breaches(iteration, floors.value);

  std::array sums{audit.gap_scale, audit.primal_cost, audit.dual_cost};
  iteration.transport().sum(sums);
  std::array worst{breaches.row_error, audit.entry_error, audit.block_residual,
                   breaches.block_error, breaches.violation};
  take_greatest_of_ranks(worst, iteration.transport());
  const auto slots = static_cast<double>(iteration.program().description.slots);
  audit = {.objective = objective.reported,
           .gross_cost = objective.gross,
           .gap_scale = sums[0],
           .cost_scale = iteration.units().cost * slots,
           .split_error = objective.split_error,
           .copy_error = objective.copy_error,
           .primal_cost = sums[1],
           .dual_cost = sums[2],
           .row_error = worst[0],
           .entry_error = worst[1],
           .block_residual = worst[2],
           .equality_error = worst[3],
           .slots = slots};
  if (objective_error(audit) > settings::objective_slack * tol) {
    audit.rounding_cost = cost_of_rounding(iteration, costs, floors, audit.objective);
  }
  return {audit, std::min(worst[4], std::numeric_limits<double>::max())};
}

}  // namespace netprox
