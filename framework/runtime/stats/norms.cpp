#include "framework/runtime/stats/norms.hpp"

#include <bit>

#include "framework/runtime/kernels/slot_loops.hpp"

namespace netprox {
namespace {

using Numbers = std::array<double, sizeof(Norms) / sizeof(double)>;

void add(Norms& sums, const Norms& more) {
  auto numbers = std::bit_cast<Numbers>(sums);
  const auto added = std::bit_cast<Numbers>(more);
  std::transform(numbers.begin(), numbers.end(), added.begin(), numbers.begin(), std::plus<>());
  sums = std::bit_cast<Norms>(numbers);
}

template <typename Sum, typename At>
void add_slots(NormsOf<Sum>& sums, const Slots& slots, const At& at) {
  const auto x = at.get(slots.half);
  const auto g = at.pick(slots.x, slots.sources) - x;
  const auto dual_gap = g * at.inverse;
  const auto u = x * at.inverse - at.get(slots.pull);
  sums.gap.add(g * g);
  sums.value.add(x * x);
  sums.dual_gap.add(dual_gap * dual_gap);
  sums.dual.add(u * u);
  sums.metric_gap.add(g * dual_gap);
  sums.metric_value.add(x * at.inverse * x);
  sums.metric_dual.add(u * at.step * u);
  sums.gap_cost.add(u * g);
  sums.dual_gap_cost.add(x * dual_gap);
}

/// Both ends at once, but the dual of only one.
template <typename Sum, typename At>
void add_slots(NormsOf<Sum>& sums, const FoldedSlots& slots, const At& at) {
  const auto scaled_dual = at.get(slots.dual);
  const auto lean = at.step * at.get(slots.pull) + scaled_dual;
  const auto x0 = at.pick(slots.base, slots.ends[0]) + lean;
  const auto x1 = at.pick(slots.base, slots.ends[1]) - lean;
  const auto g0 = at.pick(slots.x, slots.ends[0]) - x0;
  const auto g1 = at.pick(slots.x, slots.ends[1]) - x1;
  const auto gap = g0 * g0 + g1 * g1;
  const auto value = x0 * x0 + x1 * x1;
  const auto u = scaled_dual * at.inverse;
  sums.gap.add(gap);
  sums.value.add(value);
  sums.dual_gap.add(gap * at.inverse * at.inverse);
  sums.dual.add(u * u);
  sums.metric_gap.add(gap * at.inverse);
  sums.metric_value.add(value * at.inverse);
  sums.metric_dual.add(u * scaled_dual);
  sums.gap_cost.add(u * (g0 - g1));
  sums.dual_gap_cost.add((x0 * g0 + x1 * g1) * at.inverse);
}

template <typename Some>
Norms norms_of(const Some& slots) {
  return vectorised([&]<typename Wide>() {
    const Some own = slots;
    NormsOf<LaneSum<Wide>> s;
    for_slots<Wide>(own, [&](const auto& at) { add_slots(s, own, at); });
    return Norms{s.gap.total(),         s.value.total(),      s.dual_gap.total(),
                 s.dual.total(),        s.metric_gap.total(), s.metric_value.total(),
                 s.metric_dual.total(), s.gap_cost.total(),   s.dual_gap_cost.total()};
  });
}

Norms norms_of(SlotStore& store, const Piece& piece, const StepGroup& group) {
  Norms sums;
  if (store.is_folded(piece.batch)) {
    sums = norms_of(store.folded_slots(piece.batch, piece.range));
    sums.dual *= 2;
    sums.metric_dual *= 2;
    return sums;
  }
  for (const std::size_t field : group.fields) {
    add(sums, norms_of(store.slots(piece.batch, field, piece.range)));
  }
  return sums;
}

}  // namespace

Observer::Observer(Iteration& iteration, bool across_ranks)
    : iteration_(iteration), across_ranks_(across_ranks && iteration.transport().size() > 1) {
  std::size_t count = 0;
  for (const Piece& piece : iteration.slot_schedule().pieces()) {
    first_partial_.push_back(count);
    count += iteration.steps().groups[piece.batch].size();
  }
  partials_.resize(count);
}

const Look& Observer::look(Signals own) {
  const Program& program = iteration_.program();
  const auto& groups = iteration_.steps().groups;
  iteration_.workers().run(iteration_.slot_schedule(), [&](const Piece& piece, std::size_t p) {
    if (program.first_half[piece.batch].places.reach != Reach::replica) {
      for (std::size_t g = 0; g < groups[piece.batch].size(); ++g) {
        partials_[first_partial_[p] + g] =
            norms_of(iteration_.store(), piece, groups[piece.batch][g]);
      }
    }
  });
  std::vector<Norms>& families = look_.families;
  families.assign(program.families.size(), {});
  const Norms* partial = partials_.data();
  for (const Piece& piece : iteration_.slot_schedule().pieces()) {
    for (const StepGroup& group : groups[piece.batch]) {
      add(families[group.family], *partial++);
    }
  }
  if (across_ranks_) {
    const std::array wishes{&own.failure, &own.interrupt, &own.time_is_up, &own.checkpoint};
    message_.clear();
    for (const Norms& family : families) {
      const auto numbers = std::bit_cast<Numbers>(family);
      message_.insert(message_.end(), numbers.begin(), numbers.end());
    }
    for (const bool* wish : wishes) {
      message_.push_back(*wish ? 1 : 0);
    }
    iteration_.transport().sum(message_);
    const double* sum = message_.data();
    for (Norms& family : families) {
      Numbers numbers;
      std::copy_n(sum, numbers.size(), numbers.begin());
      family = std::bit_cast<Norms>(numbers);
      sum += numbers.size();
    }
    for (bool* wish : wishes) {
      *wish = *sum++ > 0;
    }
  }
  look_.signals = own;
  look_.total = {};
  for (const Norms& family : families) {
    add(look_.total, family);
  }
  return look_;
}

}  // namespace netprox
