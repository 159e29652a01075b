#include "framework/runtime/acceleration/step_adaptation.hpp"

#include <limits>

#include "framework/runtime/kernels/slot_loops.hpp"
#include "framework/runtime/policy/step_rule.hpp"
#include "framework/simd/vectors.hpp"

namespace netprox {
namespace {

/// Some members or slots, and what makes their movements relative to their variable group's.
struct Members {
  std::size_t count = 0;
  MovementColumns moved{};
  double shrinkage = 0;
  double limit = 1;
  double variable_group_balance = 1;
  bool is_merged = false;
  double primal_weight = 1;
  double dual_weight = 1;
  double common = 1;  ///< the factor that they have from the levels above
};

void draw_factors(const Members& members, double* factors) {
  vectorised([=, l = members]<typename Wide>() {
    const auto single = [](double value) {
      constexpr double greatest = std::numeric_limits<float>::max() / 16;
      return static_cast<float>(std::min(std::max(value, 1 / greatest), greatest));
    };
    for (std::size_t i = 0; i < l.count; ++i) {
      const float moved = single((l.moved[0][i] * l.primal_weight + l.shrinkage) /
                                 (l.moved[1][i] * l.dual_weight + l.shrinkage));
      const double balance = l.moved[2][i] / l.moved[3][i];
      const float own = member_factor(moved, single(balance * (1 / l.variable_group_balance)),
                                      static_cast<float>(l.limit), l.is_merged);
      factors[i] = within_rounding(static_cast<float>(l.common) * own, single(balance));
    }
  });
}

/// values[m * size + k] *= factors[k].
void scale_entries(const std::vector<double>& factors, std::size_t total, double* values) {
  vectorised([=, factor = factors.data(), size = factors.size()]<typename Wide>() {
    for_entries<Wide>(total / size, size, [&]<typename Number>(const EntryCursor<Number>& at) {
      at.put(values,
             at.get(values) * (at.across ? *factor - Number{} : load<Number>(factor + at.entry)));
    });
  });
}

/// reference = z-hat, and anchor = z-hat + (new step) u.
void anchor_anew(const Slots& slots, const double* factor) {
  pass_over(slots, [=](const auto& at, const Slots& s) {
    const auto hat = at.pick(s.x, s.sources);
    const auto scaled_dual = at.get(s.z_tilde) - at.step * at.get(s.scaled_reflection);
    at.put(s.reference, hat);
    at.put(s.anchor,
           hat + (s.step_per_entry ? at.get(factor) : at.of_member(factor)) * scaled_dual);
  });
}

void anchor_anew(const AntisymmetricSlots& slots, const double* factor) {
  pass_over(slots, [=](const auto& at, const AntisymmetricSlots& s) {
    at.put(s.anchor, (s.step_per_entry ? at.get(factor) : at.of_member(factor)) * at.get(s.dual));
  });
}

double inverse_or_zero(double value) { return std::isnormal(value) ? 1 / value : 0; }

}  // namespace

StepAdaptation::StepAdaptation(Iteration& iteration)
    : iteration_(iteration),
      meter_(iteration),
      uneven_streaks_(iteration.program().variable_groups.size()) {}

void StepAdaptation::restart(const Floors& floors, double pace) {
  pace_ = pace;
  const std::vector<VariableGroup>& variable_groups = iteration_.program().variable_groups;
  const std::vector<VariableGroupMovement> moved = meter_.measure(floors);
  Movement total;
  for (const VariableGroupMovement& variable_group : moved) {
    total.add(variable_group.total);
  }
  const auto slots = static_cast<double>(iteration_.program().description.slots);
  std::vector<StepUpdate> updates;
  updates.reserve(moved.size());
  const double common = network_factor(total, pace);
  for (Index f = 0; f < moved.size(); ++f) {
    const double share = moved[f].members * static_cast<double>(variable_groups[f].size) / slots;
    const double factor = common * part_factor(moved[f].total, total, share, pace);
    updates.push_back(plan(f, moved[f], factor));
  }
  iteration_.workers().run(iteration_.slot_schedule(), [&](const Piece& piece, std::size_t) {
    const std::vector<StepGroup>& groups = iteration_.steps().groups[piece.batch];
    for (std::size_t g = 0; g < groups.size(); ++g) {
      piece.for_chunks(
          [&](Range range) { apply(piece.batch, g, range, updates[groups[g].variable_group]); });
    }
  });
  iteration_.end_restart();
}

/// Entries get steps of their own only once their movements ask for it, since one step for a whole
/// vector is cheaper; where it is much cheaper, they must ask louder and more often.
std::vector<double> StepAdaptation::entry_factors(Index variable_group,
                                                  const VariableGroupMovement& moved) {
  Steps& steps = iteration_.steps();
  std::vector<double> factors;
  double widest = 1;
  for (const Movement& entry : moved.entries) {
    factors.push_back(
        part_factor(entry, moved.total, 1 / static_cast<double>(moved.entries.size()), pace_));
    widest = std::max({widest, factors.back(), 1 / factors.back()});
  }
  const bool is_costly =
      iteration_.program().variable_groups[variable_group].granularity == StepGranularity::costly;
  int& streak = uneven_streaks_[variable_group];
  streak = widest > (is_costly ? settings::costly_uneven_factor : settings::uneven_factor)
               ? streak + 1
               : 0;
  if (is_costly ? streak < settings::costly_streak
                : streak == 0 && !steps.is_spread(variable_group)) {
    factors.assign(steps.is_spread(variable_group) ? factors.size() : 1, 1);
    return factors;
  }
  streak = 0;
  steps.spread(variable_group);
  return factors;
}

StepAdaptation::StepUpdate StepAdaptation::plan(Index variable_group,
                                                const VariableGroupMovement& moved, double factor) {
  const VariableGroup& own = iteration_.program().variable_groups[variable_group];
  StepUpdate update;
  update.factor = entry_factors(variable_group, moved);
  update.by_slot = update.factor.size() > 1 && own.granularity == StepGranularity::free;
  update.balance = moved.total.balance() / (update.by_slot ? factor * factor : 1);
  const double slots = moved.members * static_cast<double>(update.by_slot ? 1 : own.size);
  for (std::size_t k = 0; k < update.factor.size(); ++k) {
    const Movement& whole = update.by_slot ? moved.entries[k] : moved.total;
    update.factor[k] = within_rounding(update.factor[k] * factor, whole.balance());
    update.primal_weight.push_back(slots * inverse_or_zero(whole.primal));
    update.dual_weight.push_back(slots * inverse_or_zero(whole.dual));
  }
  return update;
}

/// For each step of the range, the factor by which it changes.
double* StepAdaptation::factors_of(std::size_t batch, std::size_t group, Range range,
                                   const StepUpdate& update, Scratch& scratch) {
  const StepGroup& own = iteration_.steps().groups[batch][group];
  const SlotRange slots = own.steps.over(range);
  const std::size_t run = update.by_slot ? 1 : slots.size;
  const bool is_merged = iteration_.program().description.is_merged;
  Members members{
      slots.total() / run,
      update.by_slot ? meter_.of_slots(batch, group, range, scratch)
                     : meter_.of_members(batch, group, range, scratch),
      (is_merged ? settings::merged_member_shrinkage : settings::member_shrinkage) *
          static_cast<double>(run * own.fields.size()),
      std::pow(is_merged ? settings::merged_member_limit : settings::member_limit, pace_),
      update.balance,
      is_merged};
  double* factors = scratch.take(members.count);
  if (update.by_slot) {
    // What differs from entry to entry is worked into the columns beforehand.
    scale_entries(update.primal_weight, members.count, members.moved[0]);
    scale_entries(update.dual_weight, members.count, members.moved[1]);
    scale_entries(update.factor, members.count, members.moved[3]);
    scale_entries(update.factor, members.count, members.moved[3]);
  } else {
    members.primal_weight = update.primal_weight[0];
    members.dual_weight = update.dual_weight[0];
    members.common = slots.step_per_entry ? 1 : update.factor[0];
  }
  draw_factors(members, factors);
  if (!slots.step_per_entry) {
    return factors;
  }
  double* of_slots = scratch.take(slots.total());
  repeat_each(factors, members.count, run, of_slots);
  scale_entries(update.factor, slots.total(), of_slots);
  return of_slots;
}

void StepAdaptation::apply(std::size_t batch, std::size_t group, Range range,
                           const StepUpdate& update) {
  Scratch scratch;
  const double* factor = factors_of(batch, group, range, update, scratch);
  StepGroup& own = iteration_.steps().groups[batch][group];
  SlotStore& store = iteration_.store();
  if (store.is_antisymmetric(batch)) {
    anchor_anew(store.antisymmetric_slots(batch, range), factor);
  } else {
    for (const std::size_t field : own.fields) {
      anchor_anew(store.slots(batch, field, range), factor);
    }
  }
  double* step = own.steps.from(range.first);
  multiply_entries(1, step, factor, step, range.count * own.steps.stride());
}

}  // namespace netprox
