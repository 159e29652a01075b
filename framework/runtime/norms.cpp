#include "framework/runtime/norms.hpp"

#include <bit>
#include <cstring>

#include "framework/blocks/scratch.hpp"
#include "framework/blocks/vectors.hpp"

namespace netprox {
namespace {

using Four = double __attribute__((vector_size(32)));
using Numbers = std::array<double, sizeof(Norms) / sizeof(double)>;

void add(Norms& sums, const Norms& more) {
  auto numbers = std::bit_cast<Numbers>(sums);
  const auto added = std::bit_cast<Numbers>(more);
  std::transform(numbers.begin(), numbers.end(), added.begin(), numbers.begin(), std::plus<>());
  sums = std::bit_cast<Norms>(numbers);
}

template <typename Number>
void add_slots(NormsOf<Number>& sums, const double* hat_at, const double* half_at,
               const double* pull_at, const double* step_at) {
  Number hat;
  Number x;
  Number pull;
  Number step;
  std::memcpy(&hat, hat_at, sizeof hat);
  std::memcpy(&x, half_at, sizeof x);
  std::memcpy(&pull, pull_at, sizeof pull);
  std::memcpy(&step, step_at, sizeof step);
  const Number inverse = 1 / step;
  const Number g = hat - x;
  const Number dual_gap = g * inverse;
  const Number u = x * inverse - pull;
  sums.gap += g * g;
  sums.value += x * x;
  sums.dual_gap += dual_gap * dual_gap;
  sums.dual += u * u;
  sums.metric_gap += g * dual_gap;
  sums.metric_value += x * inverse * x;
  sums.metric_dual += u * step * u;
  sums.gap_cost += u * g;
  sums.dual_gap_cost += x * dual_gap;
}

NETPROX_VECTORISED
void add_norms(const Slots& slots, const double* hat, const double* step, Norms& sums) noexcept {
  NormsOf<Four> lanes;
  std::size_t i = 0;
  for (const std::size_t total = slots.total(); i + 4 <= total; i += 4) {
    add_slots(lanes, hat + i, slots.half + i, slots.pull + i, step + i);
  }
  std::array<double, 4 * Numbers().size()> all;
  std::memcpy(all.data(), &lanes, sizeof all);
  Numbers folded;
  for (std::size_t n = 0; n < folded.size(); ++n) {
    folded[n] = (all[4 * n] + all[4 * n + 1]) + (all[4 * n + 2] + all[4 * n + 3]);
  }
  add(sums, std::bit_cast<Norms>(folded));
  for (; i < slots.total(); ++i) {
    add_slots(sums, hat + i, slots.half + i, slots.pull + i, step + i);
  }
}

Norms norms_of(Iteration& iteration, const Piece& piece, const StepGroup& group) {
  Norms sums;
  piece.for_chunks([&](Range range) {
    Scratch scratch;
    const std::size_t total = range.count * group.steps.size;
    const double* step = group.steps.for_each_entry(range, scratch);
    double* hat = scratch.take(total);
    for (const std::size_t field : group.fields) {
      const Slots slots = iteration.slots(piece.batch, field, range);
      gather_entries(slots, hat);
      add_norms(slots, hat, step, sums);
    }
  });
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
        partials_[first_partial_[p] + g] = norms_of(iteration_, piece, groups[piece.batch][g]);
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
