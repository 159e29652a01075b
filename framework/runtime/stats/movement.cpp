#include "framework/runtime/stats/movement.hpp"

#include <numeric>

#include "framework/runtime/policy/settings.hpp"
#include "framework/runtime/stats/slot_units.hpp"
#include "framework/simd/vectors.hpp"

namespace netprox {
namespace {

/// The parts of a Movement, not yet over the step, and without their floors.
template <typename Number>
struct Squares {
  Number primal, dual, primal_size, dual_size;
  const Sources& sources;
  double ends;
};

template <typename At>
Squares<typename At::Number> squares_at(const At& at, const Slots& slots) {
  const auto hat = at.pick(slots.x, slots.sources);
  const auto reference = at.get(slots.reference);
  const auto scaled_dual = at.get(slots.z_tilde) - at.step * at.get(slots.scaled_reflection);
  const auto moved = hat - reference;
  const auto moved_dual = scaled_dual - (at.get(slots.anchor) - reference);
  return {moved * moved, moved_dual * moved_dual,
          hat * hat,     scaled_dual * scaled_dual,
          slots.sources, 1};
}

template <typename At>
Squares<typename At::Number> squares_at(const At& at, const AntisymmetricSlots& slots) {
  const auto hat0 = at.pick(slots.x, slots.ends[0]);
  const auto hat1 = at.pick(slots.x, slots.ends[1]);
  const auto moved0 = hat0 - at.pick(slots.base_anchor, slots.ends[0]);
  const auto moved1 = hat1 - at.pick(slots.base_anchor, slots.ends[1]);
  const auto scaled_dual = at.get(slots.dual);
  const auto moved_dual = scaled_dual - at.get(slots.anchor);
  return {moved0 * moved0 + moved1 * moved1,
          2 * (moved_dual * moved_dual),
          hat0 * hat0 + hat1 * hat1,
          2 * (scaled_dual * scaled_dual),
          slots.ends[0],
          2};
}

template <typename Some>
void write_movement(const Some& slots, UnitReader units, Floors floors, bool adds,
                    MovementColumns moved) {
  floors.dual *= units.cost;
  pass_over(slots, [=, share = settings::noise_share](const auto& at, const Some& own) {
    const auto squares = squares_at(at, own);
    // Rounding counts as movement of both kinds, so that noise never changes a step.
    const auto noise = share * (squares.primal_size + squares.dual_size);
    const auto in = units.read(at, squares.sources);
    const auto least_value = floors.value * in.unit;
    const auto least_dual = floors.dual * units.share(at, squares.sources) * in.step / in.unit;
    const auto write = [&](double* sums, const auto& square) {
      at.put(sums, adds ? at.get(sums) + square * in.inverse : square * in.inverse);
    };
    write(moved[0], squares.primal + noise);
    write(moved[1], squares.dual + noise);
    write(moved[2], squares.primal_size + squares.ends * (least_value * least_value));
    write(moved[3], squares.dual_size + squares.ends * (least_dual * least_dual));
  });
}

constexpr std::size_t parts = std::tuple_size_v<MovementColumns>;

/// sums[k % width] += values[k].
void add_columns(const double* values, std::size_t count, std::size_t width, double* sums) {
  vectorised([=]<typename Wide>() {
    if (width == 1) {
      LaneSum<Wide> sum;
      for_entries<Wide>(count, 1, [&](const auto& at) { sum.add(at.get(values)); });
      *sums += sum.total();
      return;
    }
    for_lanes<Wide>(0, width, [&]<typename Number>(const Number& zero, std::size_t k) {
      Number sum = zero;
      for (std::size_t i = k; i < count; i += width) {
        sum += load<Number>(values + i);
      }
      store(sums + k, load<Number>(sums + k) + sum);
    });
  });
}

/// A variable group's sums are its number of members, then `width` of each part of a Movement.
std::size_t width_of(const VariableGroup& variable_group) {
  return variable_group.granularity == StepGranularity::tied ? 1 : variable_group.size;
}

/// The sum of each of `count` runs of `size` values.
void sum_runs(const double* values, std::size_t count, std::size_t size, double* sums) {
  vectorised([=]<typename Wide>() {
    with_size(size, [&](auto known) {
      const std::size_t whole = known - known % 4;
      const auto lanes_of = [&](std::size_t m) {
        const double* run = values + std::min(m, count - 1) * known;
        Four lanes = whole == 0 ? Four{} : load<Four>(run);
        for (std::size_t k = 4; k < whole; k += 4) {
          lanes += load<Four>(run + k);
        }
        return whole == known ? lanes
                              : lanes + Four{std::accumulate(run + whole, run + known, 0.0)};
      };
      for (std::size_t m = 0; m < count; m += 4) {
        const Four four = sums_of(lanes_of(m), lanes_of(m + 1), lanes_of(m + 2), lanes_of(m + 3));
        m + 4 <= count
            ? store(sums + m, four)
            : for_each_index<false>(count - m, [&](std::size_t k) { sums[m + k] = four[k]; });
      }
    });
  });
}

VariableGroupMovement unpack(const double* sums, const VariableGroup& variable_group) {
  const std::size_t width = width_of(variable_group);
  VariableGroupMovement movement{*sums++, {}, {}};
  for (std::size_t k = 0; k < width; ++k) {
    const Movement entry{sums[k], sums[width + k], sums[2 * width + k], sums[3 * width + k]};
    movement.total.add(entry);
    if (variable_group.granularity != StepGranularity::tied) {
      movement.entries.push_back(entry);
    }
  }
  return movement;
}

}  // namespace

MovementMeter::MovementMeter(Iteration& iteration) : iteration_(iteration) {
  for (const std::vector<StepGroup>& groups : iteration.steps().groups) {
    const std::size_t count = iteration.program().first_half[members_.size()].places.count();
    std::vector<std::vector<double>>& own = members_.emplace_back();
    for (const StepGroup& group : groups) {
      own.emplace_back(group.steps.size > 1 ? parts * count : 0);
    }
  }
}

MovementColumns MovementMeter::of_slots(std::size_t batch, std::size_t group, Range range,
                                        Scratch& scratch) {
  const StepGroup& own = iteration_.steps().groups[batch][group];
  MovementColumns moved;
  std::ranges::generate(moved, [&] { return scratch.take(range.count * own.steps.size); });
  SlotStore& store = iteration_.store();
  const UnitReader units(iteration_.shared_units());
  if (store.is_antisymmetric(batch)) {
    write_movement(store.antisymmetric_slots(batch, range), units, floors_, false, moved);
    return moved;
  }
  for (const std::size_t field : own.fields) {
    write_movement(store.slots(batch, field, range), units, floors_, field != own.fields[0], moved);
  }
  return moved;
}

MovementColumns MovementMeter::of_members(std::size_t batch, std::size_t group, Range range,
                                          Scratch& scratch) {
  std::vector<double>& kept = members_[batch][group];
  if (kept.empty()) {
    return of_slots(batch, group, range, scratch);
  }
  MovementColumns moved;
  for (std::size_t part = 0; part < parts; ++part) {
    moved[part] = &kept[part * kept.size() / parts + range.first];
  }
  return moved;
}

/// A piece's sums for each of its step groups, one after another.
std::vector<double> MovementMeter::sum_piece(const Piece& piece) {
  std::vector<double> sums;
  const std::vector<StepGroup>& groups = iteration_.steps().groups[piece.batch];
  for (std::size_t g = 0; g < groups.size(); ++g) {
    const std::size_t size = groups[g].steps.size;
    const std::size_t width =
        width_of(iteration_.program().variable_groups[groups[g].variable_group]);
    sums.push_back(static_cast<double>(piece.range.count * groups[g].fields.size()));
    sums.resize(sums.size() + parts * width);
    double* columns = &sums[sums.size() - parts * width];
    piece.for_chunks([&](Range range) {
      Scratch scratch;
      const MovementColumns moved = of_slots(piece.batch, g, range, scratch);
      for (std::size_t part = 0; part < parts; ++part) {
        add_columns(moved[part], range.count * size, width, columns + part * width);
        if (size > 1) {
          sum_runs(moved[part], range.count, size,
                   of_members(piece.batch, g, range, scratch)[part]);
        }
      }
    });
  }
  return sums;
}

std::vector<VariableGroupMovement> MovementMeter::measure(const Floors& floors) {
  floors_ = floors;
  const Program& program = iteration_.program();
  const std::vector<Piece>& pieces = iteration_.slot_schedule().pieces();
  std::vector<std::vector<double>> partials(pieces.size());
  iteration_.workers().run(iteration_.slot_schedule(), [&](const Piece& piece, std::size_t p) {
    std::vector<double> sums = sum_piece(piece);
    if (program.first_half[piece.batch].places.reach != Reach::replica) {
      partials[p] = std::move(sums);
    }
  });
  std::vector<std::size_t> start{0};
  for (const VariableGroup& variable_group : program.variable_groups) {
    start.push_back(start.back() + 1 + parts * width_of(variable_group));
  }
  std::vector<double> sums(start.back());
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    auto partial = partials[p].begin();
    for (const StepGroup& group : iteration_.steps().groups[pieces[p].batch]) {
      for (std::size_t n = start[group.variable_group];
           !partials[p].empty() && n < start[group.variable_group + 1]; ++n) {
        sums[n] += *partial++;
      }
    }
  }
  iteration_.transport().sum(sums);
  std::vector<VariableGroupMovement> variable_groups;
  variable_groups.reserve(program.variable_groups.size());
  for (std::size_t f = 0; f < program.variable_groups.size(); ++f) {
    variable_groups.push_back(unpack(&sums[start[f]], program.variable_groups[f]));
  }
  return variable_groups;
}

}  // namespace netprox
