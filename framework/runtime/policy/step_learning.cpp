#include "framework/runtime/policy/step_learning.hpp"

#include <cmath>
#include <numeric>

#include "framework/blocks/vectors.hpp"
#include "framework/runtime/kernels/slot_loops.hpp"
#include "framework/runtime/policy/residuals.hpp"

namespace netprox {
namespace {

constexpr double least_step = 1e-60;
constexpr double greatest_step = 1e60;
constexpr double least_doubt = 1e-300;

template <typename Number>
Number fourth_root(Number value) {
  return std::sqrt(std::sqrt(value));
}

/// The factor that takes a part's step half-way, on a log scale, to balancing its movement. The
/// movements are relative to a fair share of the whole's, and `doubt` such shares are added to
/// both, so that a part that hardly moved follows the whole.
double half_way(double primal, double dual, double doubt) {
  return fourth_root((primal + doubt) / (dual + doubt));
}

double inverse_or_zero(double value) { return value > 1e-290 ? 1 / value : 0; }

/// The factor for a part of a whole, whose fair share of the movement is its share of the slots.
/// One that is next to 0 has less; and while the duals race all have far less, since they
/// hide a part in other units, and that part may be what they are waiting for.
double factor_within(const Movement& part, const Movement& whole, double share_of_slots,
                     bool duals_race) {
  const double by_size = (duals_race ? 1e-4 : 1e30) * part.size * inverse_or_zero(whole.size);
  const double fair = std::min(share_of_slots, by_size);
  return half_way(part.primal * inverse_or_zero(whole.primal),
                  part.dual * inverse_or_zero(whole.dual), 0.01 * fair + least_doubt);
}

/// The least factor for a family's steps. One that rests at 0, such as the difference of two fused
/// nodes, would draw them down until step u is lost in the rounding of the values it is made from.
double room_for_family(const Norms& family, double least_value) {
  if (family.value > 100 * family.gap || !(family.metric_dual > 0)) {
    return 0;
  }
  const double step_times_dual = family.metric_dual / std::sqrt(family.dual);
  return std::min(3.0, 1e-7 * least_value / step_times_dual);
}

/// On a long path z-hat moves by a fair part of the gap, at least at the ends. Under a step that is
/// far too long for stiff costs it hardly moves at all, though those costs rise just as steadily.
bool nodes_give_way(const Movement& total, const Norms& norms, double slots) {
  return total.primal >= norms.metric_gap * std::min(1e-2, 100 / slots);
}

/// The new step of one member or slot, over the old. Its step over the typical one, `ratio`, is
/// drawn a sixteenth of the way back to 1, or chance would pile up.
///
/// That is half_way(primal, dual, doubt), kept within a factor of 3, over ratio^(1/16). The roots
/// are taken in single precision, which is ample for a step and several times faster.
double own_factor(double primal, double dual, double doubt, double ratio) {
  const auto clamped = [](double value, double limit) {
    return static_cast<float>(std::min(std::max(value, 1 / limit), limit));
  };
  return fourth_root(clamped((primal + doubt) / (dual + doubt), 81) /
                     fourth_root(clamped(ratio, 1e37)));
}

/// The movements and steps of some members or slots, and what makes them relative.
struct Lesson {
  std::size_t count = 0;
  double doubt = 0;
  double* primal = nullptr;
  double* dual = nullptr;
  const double* step = nullptr;
  double primal_weight = 1;
  double dual_weight = 1;
  double inverse = 1;
};

void draw_factors(const Lesson& lesson, double common, double* factors) {
  vectorised([=, l = lesson]<typename Wide>() {
    for (std::size_t i = 0; i < l.count; ++i) {
      factors[i] = common * own_factor(l.primal[i] * l.primal_weight, l.dual[i] * l.dual_weight,
                                       l.doubt, l.step[i] * l.inverse);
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
    const auto scaled_dual = at.get(s.half) - at.step * at.get(s.pull);
    at.put(s.reference, hat);
    at.put(s.anchor,
           hat + (s.step_per_entry ? at.get(factor) : at.of_member(factor)) * scaled_dual);
  });
}

void anchor_anew(const FoldedSlots& slots, const double* factor) {
  pass_over(slots, [=](const auto& at, const FoldedSlots& s) {
    at.put(s.anchor, (s.step_per_entry ? at.get(factor) : at.of_member(factor)) * at.get(s.dual));
  });
}

}  // namespace

double Limiter::operator()(double factor) {
  const int direction = factor > 1 ? 1 : -1;
  const int streak = std::max(0, streak_ * direction);
  const double limit = std::pow(10.0, std::clamp(streak, 1, 4));
  const bool binds = factor > 2 || factor < 0.5;
  factor = binds ? std::pow(factor, 1 + 0.25 * std::min(streak, 6)) : factor;
  streak_ = binds ? (streak + 1) * direction : 0;
  return std::clamp(factor, 1 / limit, limit);
}

StepLearner::StepLearner(Iteration& iteration)
    : iteration_(iteration),
      meter_(iteration),
      family_limits_(iteration.program().families.size()),
      uneven_streaks_(family_limits_.size()) {}

double StepLearner::network_factor(const Movement& total, const Norms& norms) {
  // Where nothing moves but for rounding, that is least with z-tilde and step u of one size.
  const double balance = std::sqrt(norms.metric_value / norms.metric_dual);
  if (total.primal + total.dual < 1e-21 * total.size && balance > 1e-9 && balance < 1e9) {
    return std::clamp(std::sqrt(balance), 1.0 / 3, 3.0);
  }
  return network_limit_(half_way(total.primal, total.dual, least_doubt));
}

void StepLearner::restart(const Look& look, StepRoom room, double worth) {
  const std::vector<Family>& families = iteration_.program().families;
  const std::vector<FamilyMovement> moved = meter_.measure();
  const auto slots_of = [&](std::size_t f) {
    return moved[f].members * static_cast<double>(families[f].size);
  };
  Movement total;
  double slots = 0;
  for (std::size_t f = 0; f < moved.size(); ++f) {
    total.primal += moved[f].total.primal;
    total.dual += moved[f].total.dual;
    total.size += moved[f].total.size;
    slots += slots_of(f);
  }
  if (room.may_hold && nodes_give_way(total, look.total, slots)) {
    room.below = 1;
  }
  const double of_network =
      std::max(room.below, std::min(room.above, network_factor(total, look.total)));
  const double least_value = least_settled(look, &Norms::value, &Norms::gap);
  is_climbing_ = false;
  std::vector<Change> changes;
  changes.reserve(moved.size());
  for (Index f = 0; f < moved.size(); ++f) {
    const Movement& own = moved[f].total;
    double factor = of_network *
                    family_limits_[f](factor_within(own, total, slots_of(f) / slots, duals_race()));
    if (own.size > 0) {
      // One family that runs off must not drag a settled one along.
      factor =
          std::min(factor, std::max(3.0, std::pow(half_way(own.primal, own.dual, least_doubt), 3)));
    }
    if (const double excess = excess_of_step(look, look.families[f], worth); excess > 0) {
      factor = std::min(factor, std::max(1e-6, 1 / excess));
    }
    factor = std::max(factor, room_for_family(look.families[f], least_value));
    is_climbing_ = is_climbing_ || (factor > 3 && own.primal > 0.1 * total.primal);
    changes.push_back(plan(f, moved[f], factor));
  }
  iteration_.workers().run(iteration_.slot_schedule(), [&](const Piece& piece, std::size_t) {
    const std::vector<StepGroup>& groups = iteration_.steps().groups[piece.batch];
    for (std::size_t g = 0; g < groups.size(); ++g) {
      piece.for_chunks(
          [&](Range range) { apply(piece.batch, g, range, changes[groups[g].family]); });
    }
  });
  iteration_.end_restart();
}

/// Entries get steps of their own only once their movements ask for it, since one step for a whole
/// vector is cheaper; where it is much cheaper, they must ask louder and more often.
std::vector<double> StepLearner::entry_factors(Index family, const FamilyMovement& moved) {
  Steps& steps = iteration_.steps();
  const auto size = static_cast<double>(moved.entries.size());
  std::vector<double> factors;
  double widest = 1;
  for (const Movement& entry : moved.entries) {
    const double factor = factor_within(entry, moved.total, 1 / size, duals_race());
    factors.push_back(std::clamp(factor, 0.1, 10.0));
    widest = std::max({widest, factor, 1 / factor});
  }
  const bool is_costly = iteration_.program().families[family].freedom == Freedom::costly;
  int& streak = uneven_streaks_[family];
  if (moved.total.dual < 1e-20 * moved.total.size) {
    // With no dual to weigh them against, the entries' steps would only drift apart.
    factors.assign(steps.typical[family].size(), 1);
    return factors;
  }
  streak = widest > (is_costly ? 3 : 2) ? streak + 1 : 0;
  if (is_costly ? streak < 3 : streak == 0 && !steps.is_spread(family)) {
    factors.assign(steps.typical[family].size(), 1);
    return factors;
  }
  streak = 0;
  steps.spread(family);
  return factors;
}

StepLearner::Change StepLearner::plan(Index family, const FamilyMovement& moved, double factor) {
  const Family& own = iteration_.program().families[family];
  Change change;
  change.factor = entry_factors(family, moved);
  std::vector<double>& typical = iteration_.steps().typical[family];
  // An entry left much further behind would lose its costs in rounding, and seem to be at rest.
  const double least = std::max(
      least_step,
      std::min(1e-20 * factor * *std::max_element(typical.begin(), typical.end()), greatest_step));
  for (std::size_t k = 0; k < typical.size(); ++k) {
    const double step = std::clamp(typical[k] * change.factor[k] * factor, least, greatest_step);
    change.factor[k] = step / typical[k];
    change.inverse.push_back(1 / typical[k]);
    typical[k] = step;
  }
  change.by_slot = typical.size() > 1 && own.freedom == Freedom::free;
  const double slots = moved.members * static_cast<double>(change.by_slot ? 1 : own.size);
  for (const Movement& whole : change.by_slot ? moved.entries : std::vector{moved.total}) {
    change.primal_weight.push_back(slots * inverse_or_zero(whole.primal));
    change.dual_weight.push_back(slots * inverse_or_zero(whole.dual));
  }
  return change;
}

/// For each step of the range, the factor by which it changes.
double* StepLearner::factors_of(std::size_t batch, std::size_t group, Range range,
                                const Change& change, Scratch& scratch) {
  const StepGroup& own = iteration_.steps().groups[batch][group];
  const SlotRange slots = own.steps.over(range);
  const std::size_t run = change.by_slot ? 1 : slots.size;
  // The doubt is one fair share for each slot that has gone into a sum.
  Lesson lesson{slots.total() / run, static_cast<double>(run * own.fields.size())};
  lesson.step = slots.step;
  if (run == 1) {
    const ChunkMovement moved(iteration_, batch, own, range, scratch);
    lesson.primal = moved.primal;
    lesson.dual = moved.dual;
  } else {
    lesson.primal = &meter_.of_members(batch, group).primal[range.first];
    lesson.dual = &meter_.of_members(batch, group).dual[range.first];
  }
  double* factors = scratch.take(lesson.count);
  if (change.by_slot) {
    scale_entries(change.primal_weight, lesson.count, lesson.primal);
    scale_entries(change.dual_weight, lesson.count, lesson.dual);
    double* ratio = scratch.take(lesson.count);
    std::copy_n(slots.step, lesson.count, ratio);
    scale_entries(change.inverse, lesson.count, ratio);
    lesson.step = ratio;
    draw_factors(lesson, 1, factors);
    scale_entries(change.factor, lesson.count, factors);
    return factors;
  }
  lesson.primal_weight = change.primal_weight[0];
  lesson.dual_weight = change.dual_weight[0];
  lesson.inverse = change.inverse[0];
  if (!slots.step_per_entry) {
    draw_factors(lesson, change.factor[0], factors);
    return factors;
  }
  double* leading = scratch.take(range.count);
  copy_runs(slots.step, slots.size, leading, 1, range.count, 1);
  lesson.step = leading;
  draw_factors(lesson, 1, factors);
  double* repeated = scratch.take(slots.total());
  repeat_each(factors, range.count, slots.size, repeated);
  scale_entries(change.factor, slots.total(), repeated);
  return repeated;
}

void StepLearner::apply(std::size_t batch, std::size_t group, Range range, const Change& change) {
  Scratch scratch;
  const double* factor = factors_of(batch, group, range, change, scratch);
  StepGroup& own = iteration_.steps().groups[batch][group];
  SlotStore& store = iteration_.store();
  if (store.is_folded(batch)) {
    anchor_anew(store.folded_slots(batch, range), factor);
  } else {
    for (const std::size_t field : own.fields) {
      anchor_anew(store.slots(batch, field, range), factor);
    }
  }
  double* step = own.steps.from(range.first);
  multiply_entries(1, step, factor, step, range.count * own.steps.stride());
}

}  // namespace netprox
