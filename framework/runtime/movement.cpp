#include "framework/runtime/movement.hpp"

#include <numeric>

#include "framework/blocks/vectors.hpp"
#include "framework/runtime/slot_loops.hpp"

namespace netprox {
namespace {

/// Rounding counts as movement of both kinds, so that noise never changes a step.
template <typename At>
auto movement_at(const At& at, const Slots& slots) {
  constexpr double rounding = 1e-22;
  const auto hat = at.hat(slots);
  const auto reference = at.get(slots.reference);
  const auto scaled_dual = at.get(slots.half) - at.step * at.get(slots.pull);
  const auto moved = hat - reference;
  const auto moved_dual = scaled_dual - (at.get(slots.anchor) - reference);
  const auto square = hat * hat + scaled_dual * scaled_dual;
  const auto noise = rounding * square;
  struct Parts {
    typename At::Number primal, dual, size;
  };
  return Parts{(moved * moved + noise) * at.inverse, (moved_dual * moved_dual + noise) * at.inverse,
               square * at.inverse};
}

/// Writes or adds the movement of one field, or of two together.
NETPROX_VECTORISED
void add_movement(const Slots& slots, const Slots* other, bool adds, double* primal, double* dual,
                  double* size) noexcept {
  for_slots(slots, [&](const auto& at) {
    auto sum = movement_at(at, slots);
    const auto add = [&](const decltype(sum)& more) {
      sum = {sum.primal + more.primal, sum.dual + more.dual, sum.size + more.size};
    };
    if (other != nullptr) {
      add(movement_at(at, *other));
    }
    if (adds) {
      add({at.get(primal), at.get(dual), at.get(size)});
    }
    at.put(primal, sum.primal);
    at.put(dual, sum.dual);
    at.put(size, sum.size);
  });
}

/// sums[k % width] += values[k].
NETPROX_VECTORISED
void fold(const double* values, std::size_t count, std::size_t width, double* sums) noexcept {
  if (width == 1) {
    Four lanes{};
    std::size_t i = 0;
    for (; i + 8 <= count; i += 8) {
      lanes += load<Four>(values + i) + load<Four>(values + i + 4);
    }
    *sums += std::accumulate(values + i, values + count, sum_of(lanes));
    return;
  }
  for_fours(0, width, [&]<typename Number>(const Number& zero, std::size_t k) {
    Number sum = zero;
    for (std::size_t i = k; i < count; i += width) {
      sum += load<Number>(values + i);
    }
    store(sums + k, load<Number>(sums + k) + sum);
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
      fold(moved.primal, range.count * group.steps.size, width, primal);
      fold(moved.dual, range.count * group.steps.size, width, primal + width);
      fold(moved.size, range.count * group.steps.size, width, primal + 2 * width);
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
  const std::vector<std::size_t>& fields = group.fields;
  for (std::size_t f = 0; f < fields.size(); f += 2) {
    const Slots other = iteration.slots(batch, fields[std::min(f + 1, fields.size() - 1)], range);
    add_movement(iteration.slots(batch, fields[f], range), f + 1 < fields.size() ? &other : nullptr,
                 f > 0, primal, dual, size);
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
