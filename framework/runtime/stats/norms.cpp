#include "framework/runtime/stats/norms.hpp"

#include <array>
#include <bit>

#include "framework/runtime/stats/slot_units.hpp"

namespace netprox {
namespace {

using Numbers = std::array<double, sizeof(Norms) / sizeof(double)>;

void add(Norms& sums, const Norms& more) {
  auto numbers = std::bit_cast<Numbers>(sums);
  const auto added = std::bit_cast<Numbers>(more);
  std::transform(numbers.begin(), numbers.end(), added.begin(), numbers.begin(), std::plus<>());
  sums = std::bit_cast<Norms>(numbers);
}

/// For `count` slots of one unit and step, given the sums of their g^2, z-tilde^2 and (step u)^2.
template <typename Sum, typename Number>
void add_squares(NormsOf<Sum>& sums, const SlotUnits<Number>& at, double count, double cost,
                 const Number& gap, const Number& value, const Number& scaled_dual) {
  const Number unit_sq = at.unit * at.unit;
  const Number over_unit_sq = 1 / unit_sq;
  const Number primal_unit = unit_sq * at.inverse;
  const Number dual = scaled_dual * at.inverse;
  sums.residual_sq.add(gap * at.inverse);
  sums.primal_norm_sq.add(value * at.inverse);
  sums.dual_norm_sq.add(dual);
  sums.primal_unit_sq.add(count * primal_unit);
  sums.dual_unit_sq.add((count * cost) * (cost * (over_unit_sq * at.step)));
  sums.value_sq.add(value * over_unit_sq);
  sums.dual_sq.add((dual * (1 / cost)) * (primal_unit * (1 / cost)));
}

template <typename Sum, typename At>
void add_slots(NormsOf<Sum>& sums, const Slots& slots, const UnitReader& units, const At& at) {
  const auto x = at.get(slots.z_tilde);
  const auto g = at.pick(slots.x, slots.sources) - x;
  const auto scaled_dual = x - at.step * at.get(slots.scaled_reflection);
  const auto u = scaled_dual * at.inverse;
  add_squares(sums, units.read(at, slots.sources), 1, units.cost, g * g, x * x,
              scaled_dual * scaled_dual);
  sums.gap_estimate.add(magnitude(u * g));
  sums.gap_scale.add(magnitude(u * x));
}

/// Both ends at once, in the unit of the first.
template <typename Sum, typename At>
void add_slots(NormsOf<Sum>& sums, const AntisymmetricSlots& slots, const UnitReader& units,
               const At& at) {
  const auto scaled_dual = at.get(slots.dual);
  const auto lean = at.step * at.get(slots.scaled_reflection) + scaled_dual;
  const auto x0 = at.pick(slots.base, slots.ends[0]) + lean;
  const auto x1 = at.pick(slots.base, slots.ends[1]) - lean;
  const auto g0 = at.pick(slots.x, slots.ends[0]) - x0;
  const auto g1 = at.pick(slots.x, slots.ends[1]) - x1;
  const auto u = magnitude(scaled_dual * at.inverse);
  add_squares(sums, units.read(at, slots.ends[0]), 2, units.cost, g0 * g0 + g1 * g1,
              x0 * x0 + x1 * x1, 2 * (scaled_dual * scaled_dual));
  sums.gap_estimate.add(u * (magnitude(g0) + magnitude(g1)));
  sums.gap_scale.add(u * (magnitude(x0) + magnitude(x1)));
}

template <typename Some>
Norms norms_of(const Some& slots, UnitReader units) {
  return vectorised([&slots, units]<typename Wide>() {
    const Some own = slots;
    NormsOf<LaneSum<Wide>> s;
    for_slots<Wide>(own, [&](const auto& at) { add_slots(s, own, units, at); });
    return Norms{s.residual_sq.total(),    s.primal_norm_sq.total(), s.dual_norm_sq.total(),
                 s.primal_unit_sq.total(), s.dual_unit_sq.total(),   s.value_sq.total(),
                 s.dual_sq.total(),        s.gap_estimate.total(),   s.gap_scale.total()};
  });
}

Norms norms_of(Iteration& iteration, const Piece& piece) {
  SlotStore& store = iteration.store();
  const UnitReader units(iteration.units());
  if (store.is_antisymmetric(piece.batch)) {
    return norms_of(store.antisymmetric_slots(piece.batch, piece.range), units);
  }
  Norms sums;
  for (std::size_t f = 0; f < iteration.program().first_half[piece.batch].fields.size(); ++f) {
    add(sums, norms_of(store.slots(piece.batch, f, piece.range), units));
  }
  return sums;
}

void sum_over_ranks(IterateStats& stats, Transport& transport) {
  Signals& signals = stats.signals;
  const std::array wishes{&signals.failure, &signals.interrupt, &signals.time_is_up,
                          &signals.checkpoint};
  auto numbers = std::bit_cast<Numbers>(stats.norms);
  std::array<double, std::tuple_size_v<Numbers> + wishes.size()> message{};
  auto* const flags = std::ranges::copy(numbers, message.begin()).out;
  std::ranges::transform(wishes, flags, [](const bool* wish) { return *wish ? 1 : 0; });
  transport.sum(message);
  std::copy_n(message.begin(), numbers.size(), numbers.begin());
  stats.norms = std::bit_cast<Norms>(numbers);
  for (std::size_t w = 0; w < wishes.size(); ++w) {
    *wishes[w] = flags[w] > 0;
  }
}

}  // namespace

IterateStats measure(Iteration& iteration, Signals own, bool across_ranks) {
  const Program& program = iteration.program();
  std::vector<Norms> partials(iteration.slot_schedule().pieces().size());
  iteration.workers().run(iteration.slot_schedule(), [&](const Piece& piece, std::size_t p) {
    if (program.first_half[piece.batch].places.reach != Reach::replica) {
      partials[p] = norms_of(iteration, piece);
    }
  });
  IterateStats stats{{}, static_cast<double>(program.description.slots), own};
  for (const Norms& partial : partials) {
    add(stats.norms, partial);
  }
  if (across_ranks) {
    sum_over_ranks(stats, iteration.transport());
  }
  return stats;
}

}  // namespace netprox
