#include "framework/runtime/movement.hpp"

#include <array>
#include <numeric>

#include "framework/blocks/vectors.hpp"

namespace netprox {
namespace {

/// Rounding counts as movement of both kinds, so that noise never changes a step.
NETPROX_VECTORISED
void add_movement(const Slots& slots, const double* hat, const double* step, double* primal,
                  double* dual, double* size) noexcept {
  const double rounding = 1e-22;
  const Slots s = slots;
  NETPROX_INDEPENDENT
  for (std::size_t i = 0; i < s.count * s.size; ++i) {
    const double scaled_dual = s.half[i] - step[i] * s.pull[i];
    const double moved = hat[i] - s.reference[i];
    const double moved_dual = scaled_dual - (s.anchor[i] - s.reference[i]);
    const double square = hat[i] * hat[i] + scaled_dual * scaled_dual;
    const double noise = rounding * square;
    const double inverse = 1 / step[i];
    primal[i] += (moved * moved + noise) * inverse;
    dual[i] += (moved_dual * moved_dual + noise) * inverse;
    size[i] += square * inverse;
  }
}

/// sums[k % width] += values[k].
NETPROX_VECTORISED
void fold(const double* values, std::size_t count, std::size_t width, double* sums) noexcept {
  if (width == 1) {
    std::array<double, 8> lanes{};
    std::size_t i = 0;
    for (; i + lanes.size() <= count; i += lanes.size()) {
      for (std::size_t k = 0; k < lanes.size(); ++k) {
        lanes[k] += values[i + k];
      }
    }
    *sums += std::accumulate(values + i, values + count,
                             std::accumulate(lanes.begin(), lanes.end(), 0.0));
    return;
  }
  for (std::size_t i = 0; i < count; i += width) {
    NETPROX_INDEPENDENT
    for (std::size_t k = 0; k < width; ++k) {
      sums[k] += values[i + k];
    }
  }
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
  const std::size_t total = range.count * group.steps.size;
  std::fill_n(primal, total, 0.0);
  std::fill_n(dual, total, 0.0);
  std::fill_n(size, total, 0.0);
  Scratch inner;
  const double* step = group.steps.for_each_entry(range, inner);
  double* hat = inner.take(total);
  for (const std::size_t field : group.fields) {
    const Slots slots = iteration.slots(batch, field, range);
    gather_entries(slots, hat);
    add_movement(slots, hat, step, primal, dual, size);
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
