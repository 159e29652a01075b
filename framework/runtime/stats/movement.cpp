#include "framework/runtime/stats/movement.hpp"

#include <numeric>

#include "framework/blocks/vectors.hpp"
#include "framework/runtime/kernels/slot_loops.hpp"

namespace netprox {
namespace {

/// Rounding counts as movement of both kinds, so that noise never changes a step.
constexpr double rounding = 1e-22;

/// The squares of the parts of a Movement, not yet over the step.
template <typename Number>
struct Squares {
  Number primal, dual, size;
};

template <typename At>
Squares<typename At::Number> squares_at(const At& at, const Slots& slots) {
  const auto hat = at.pick(slots.x, slots.sources);
  const auto reference = at.get(slots.reference);
  const auto scaled_dual = at.get(slots.half) - at.step * at.get(slots.pull);
  const auto moved = hat - reference;
  const auto moved_dual = scaled_dual - (at.get(slots.anchor) - reference);
  return {moved * moved, moved_dual * moved_dual, hat * hat + scaled_dual * scaled_dual};
}

template <typename At>
Squares<typename At::Number> squares_at(const At& at, const FoldedSlots& slots) {
  const auto hat0 = at.pick(slots.x, slots.ends[0]);
  const auto hat1 = at.pick(slots.x, slots.ends[1]);
  const auto moved0 = hat0 - at.pick(slots.base_anchor, slots.ends[0]);
  const auto moved1 = hat1 - at.pick(slots.base_anchor, slots.ends[1]);
  const auto scaled_dual = at.get(slots.dual);
  const auto moved_dual = scaled_dual - at.get(slots.anchor);
  return {moved0 * moved0 + moved1 * moved1, 2 * (moved_dual * moved_dual),
          (hat0 * hat0 + hat1 * hat1) + 2 * (scaled_dual * scaled_dual)};
}

template <typename Some>
void write_movement(const Some& slots, bool adds, const ChunkMovement& moved) {
  pass_over(slots, [=](const auto& at, const Some& own) {
    const auto squares = squares_at(at, own);
    const auto noise = rounding * squares.size;
    const auto write = [&](double* sums, const auto& square) {
      at.put(sums, adds ? at.get(sums) + square * at.inverse : square * at.inverse);
    };
    write(moved.primal, squares.primal + noise);
    write(moved.dual, squares.dual + noise);
    write(moved.size, squares.size);
  });
}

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

/// A family's sums are its number of members, then `width` of each part of a Movement.
std::size_t width_of(const Family& family) {
  return family.freedom == Freedom::tied ? 1 : family.size;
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

FamilyMovement unpack(const double* sums, const Family& family) {
  const std::size_t width = width_of(family);
  FamilyMovement movement{*sums++, {}, {}};
  for (std::size_t k = 0; k < width; ++k) {
    movement.total.primal += sums[k];
    movement.total.dual += sums[width + k];
    movement.total.size += sums[2 * width + k];
    if (family.freedom != Freedom::tied) {
      movement.entries.push_back({sums[k], sums[width + k], sums[2 * width + k]});
    }
  }
  return movement;
}

}  // namespace

ChunkMovement::ChunkMovement(Iteration& iteration, std::size_t batch, const StepGroup& group,
                             Range range, Scratch& scratch)
    : primal(scratch.take(range.count * group.steps.size)),
      dual(scratch.take(range.count * group.steps.size)),
      size(scratch.take(range.count * group.steps.size)) {
  SlotStore& store = iteration.store();
  if (store.is_folded(batch)) {
    write_movement(store.folded_slots(batch, range), false, *this);
    return;
  }
  for (const std::size_t field : group.fields) {
    write_movement(store.slots(batch, field, range), field != group.fields[0], *this);
  }
}

MovementMeter::MovementMeter(Iteration& iteration) : iteration_(iteration) {
  for (const std::vector<StepGroup>& groups : iteration.steps().groups) {
    const std::size_t count = iteration.program().first_half[members_.size()].places.count();
    std::vector<OfMembers>& own = members_.emplace_back();
    for (const StepGroup& group : groups) {
      const std::vector<double> room(group.steps.size > 1 ? count : 0);
      own.push_back({room, room});
    }
  }
}

/// A piece's sums for each of its step groups, one after another.
std::vector<double> MovementMeter::sum_piece(const Piece& piece) {
  std::vector<double> sums;
  const std::vector<StepGroup>& groups = iteration_.steps().groups[piece.batch];
  for (std::size_t g = 0; g < groups.size(); ++g) {
    const std::size_t size = groups[g].steps.size;
    const std::size_t width = width_of(iteration_.program().families[groups[g].family]);
    sums.push_back(static_cast<double>(piece.range.count * groups[g].fields.size()));
    sums.resize(sums.size() + 3 * width);
    double* primal = &sums[sums.size() - 3 * width];
    OfMembers& members = members_[piece.batch][g];
    piece.for_chunks([&](Range range) {
      Scratch scratch;
      const ChunkMovement moved(iteration_, piece.batch, groups[g], range, scratch);
      add_columns(moved.primal, range.count * size, width, primal);
      add_columns(moved.dual, range.count * size, width, primal + width);
      add_columns(moved.size, range.count * size, width, primal + 2 * width);
      if (size > 1) {
        sum_runs(moved.primal, range.count, size, &members.primal[range.first]);
        sum_runs(moved.dual, range.count, size, &members.dual[range.first]);
      }
    });
  }
  return sums;
}

std::vector<FamilyMovement> MovementMeter::measure() {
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
  for (const Family& family : program.families) {
    start.push_back(start.back() + 1 + 3 * width_of(family));
  }
  std::vector<double> sums(start.back());
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    auto partial = partials[p].begin();
    for (const StepGroup& group : iteration_.steps().groups[pieces[p].batch]) {
      for (std::size_t n = start[group.family]; !partials[p].empty() && n < start[group.family + 1];
           ++n) {
        sums[n] += *partial++;
      }
    }
  }
  iteration_.transport().sum(sums);
  std::vector<FamilyMovement> families;
  families.reserve(program.families.size());
  for (std::size_t f = 0; f < program.families.size(); ++f) {
    families.push_back(unpack(&sums[start[f]], program.families[f]));
  }
  return families;
}

}  // namespace netprox
