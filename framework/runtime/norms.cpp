#include "framework/runtime/norms.hpp"

#include <bit>

#include "framework/blocks/vectors.hpp"
#include "framework/runtime/slot_loops.hpp"

namespace netprox {
namespace {

using Numbers = std::array<double, sizeof(Norms) / sizeof(double)>;

void add(Norms& sums, const Norms& more) {
  auto numbers = std::bit_cast<Numbers>(sums);
  const auto added = std::bit_cast<Numbers>(more);
  std::transform(numbers.begin(), numbers.end(), added.begin(), numbers.begin(), std::plus<>());
  sums = std::bit_cast<Norms>(numbers);
}

template <typename Number, typename At>
void add_slots(NormsOf<Number>& sums, const Slots& slots, const At& at) {
  const Number x = at.get(slots.half);
  const Number pull = at.get(slots.pull);
  const Number step = at.step;
  const Number inverse = at.inverse;
  const Number g = at.hat(slots) - x;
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
void add_norms(const Slots& slots, Norms& sums) noexcept {
  const Slots s = slots;
  NormsOf<Four> lanes;
  Norms rest;
  for_slots(s, [&]<typename At>(const At& at) {
    if constexpr (std::is_same_v<typename At::Number, Four>) {
      add_slots(lanes, s, at);
    } else {
      add_slots(rest, s, at);
    }
  });
  add(sums, {sum_of(lanes.gap), sum_of(lanes.value), sum_of(lanes.dual_gap), sum_of(lanes.dual),
             sum_of(lanes.metric_gap), sum_of(lanes.metric_value), sum_of(lanes.metric_dual),
             sum_of(lanes.gap_cost), sum_of(lanes.dual_gap_cost)});
  add(sums, rest);
}

Norms norms_of(Iteration& iteration, const Piece& piece, const StepGroup& group) {
  Norms sums;
  for (const std::size_t field : group.fields) {
    add_norms(iteration.slots(piece.batch, field, piece.range), sums);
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
