#include "framework/runtime/movement.hpp"

#include <numeric>

#include "framework/blocks/vectors.hpp"
#include "framework/runtime/slot_loops.hpp"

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

/// A piece's sums for each of its step groups, one after another.
std::vector<double> sum_piece(Iteration& iteration, const Piece& piece) {
  std::vector<double> sums;
  for (const StepGroup& group : iteration.steps().groups[piece.batch]) {
    const std::size_t width = width_of(iteration.program().families[group.family]);
    sums.push_back(static_cast<double>(piece.range.count * group.fields.size()));
    sums.resize(sums.size() + 3 * width);
    double* primal = &sums[sums.size() - 3 * width];
    piece.for_chunks([&](Range range) {
      Scratch scratch;
      const ChunkMovement moved(iteration, piece.batch, group, range, scratch);
      add_columns(moved.primal, range.count * group.steps.size, width, primal);
      add_columns(moved.dual, range.count * group.steps.size, width, primal + width);
      add_columns(moved.size, range.count * group.steps.size, width, primal + 2 * width);
    });
  }
  return sums;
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

std::vector<FamilyMovement> measure_movement(Iteration& iteration) {
  const Program& program = iteration.program();
  const std::vector<Piece>& pieces = iteration.slot_schedule().pieces();
  std::vector<std::vector<double>> partials(pieces.size());
  iteration.workers().run(iteration.slot_schedule(), [&](const Piece& piece, std::size_t p) {
    if (program.first_half[piece.batch].places.reach != Reach::replica) {
      partials[p] = sum_piece(iteration, piece);
    }
  });
  std::vector<std::size_t> start{0};
  for (const Family& family : program.families) {
    start.push_back(start.back() + 1 + 3 * width_of(family));
  }
  std::vector<double> sums(start.back());
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    auto partial = partials[p].begin();
    for (const StepGroup& group : iteration.steps().groups[pieces[p].batch]) {
      for (std::size_t n = start[group.family]; !partials[p].empty() && n < start[group.family + 1];
           ++n) {
        sums[n] += *partial++;
      }
    }
  }
  iteration.transport().sum(sums);
  std::vector<FamilyMovement> families;
  families.reserve(program.families.size());
  for (std::size_t f = 0; f < program.families.size(); ++f) {
    families.push_back(unpack(&sums[start[f]], program.families[f]));
  }
  return families;
}

}  // namespace netprox
