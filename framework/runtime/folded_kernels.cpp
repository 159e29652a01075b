// With t = base0 - base1 + e, the ends are z0 - z1 = t + e apart, step u = (t + e - prox / a) / 2,
// and so the pull is (prox / a - t) / step. Between the passes `pull` holds t.

#include "framework/runtime/folded_kernels.hpp"

#include <cmath>

#include "framework/runtime/slot_loops.hpp"

namespace netprox {
namespace {

/// Stands for a factor of 1, at no cost.
struct One {
  friend auto operator*(One, const auto& number) { return number; }
};

/// Also leaves weight times each step in `kept`.
void prepare_steps(const FoldedSlots& slots, double weight, const FoldedChunk& chunk,
                   double* kept) {
  vectorised([=, step = slots.step, count = slots.count,
              size = slots.step_per_entry ? slots.size : 1]<typename Wide>() {
    const double metric = 2 * chunk.a * chunk.a;
    for_entries<Wide>(count, size, [&](const auto& at) {
      const auto own = at.get(step);
      at.put(chunk.inverse_step, 1 / own);
      at.put(chunk.function_step, metric * at.of_member(chunk.cost_weight) * own);
      at.put(kept, weight * own);
    });
  });
}

}  // namespace

void mix_folded(const FoldedSlots& slots, double weight, bool moves_anchor,
                const FoldedChunk& chunk) noexcept {
  // Until the prox, u is free to hold the weighted steps.
  prepare_steps(slots, weight, chunk, chunk.u);
  const auto pass = [&](auto a, auto keeps_e) {
    vectorised([&slots, a, keeps_e, weight, r = chunk.r, kept = chunk.u]<typename Wide>() {
      FoldedSlots s = slots;
      s.step = kept;
      // At weight 0 the pull may hold anything, even NaN.
      const double* pull = weight == 0 ? s.anchor : s.pull;
      for_slots<Wide, true>(s, [&](const auto& at) {
        const auto e = (1 - weight) * at.get(s.anchor) - at.step * at.get(pull);
        const auto t = at.pick(s.base, s.ends[0]) - at.pick(s.base, s.ends[1]) + e;
        at.put(s.pull, t);
        at.put(r, a * (t + e));
        if (keeps_e) {
          at.put(s.anchor, e);
        }
      });
    });
  };
  chunk.a == 1 && !moves_anchor ? pass(One{}, std::false_type{}) : pass(chunk.a, moves_anchor);
}

bool reflect_folded(const FoldedSlots& slots, const FoldedChunk& chunk, bool keeps_dual) noexcept {
  const auto pass = [&](auto scale, auto writes_dual) {
    return vectorised([=, &slots]<typename Wide>() {
      FoldedSlots s = slots;
      s.step = chunk.inverse_step;
      LaneSum<Wide> sum;
      for_slots<Wide, true>(s, [&](const auto& at) {
        const auto u = at.get(chunk.u);
        sum.add(u);
        at.put(s.pull, (scale * u - at.get(s.pull)) * at.step);
        if (writes_dual) {
          at.put(s.dual, 0.5 * (scale * (at.get(chunk.r) - u)));
        }
        // This pass waits for no memory, so it asks for the next chunk's.
        __builtin_prefetch(s.pull + s.total() + at.index, 0, 2);
        __builtin_prefetch(s.anchor + s.total() + at.index, 0, 2);
      });
      return std::isfinite(sum.total());
    });
  };
  if (keeps_dual) {
    return pass(1 / chunk.a, std::true_type{});
  }
  return chunk.a == 1 ? pass(One{}, std::false_type{}) : pass(1 / chunk.a, std::false_type{});
}

void mix_base(const double* x, double weight, bool moves_anchor, std::size_t count, double* base,
              double* anchor) noexcept {
  if (weight == 0) {
    std::copy_n(anchor, count, base);
    return;
  }
  vectorised([=]<typename Wide>() {
    for_entries<Wide>(count, 1, [&](const auto& at) {
      at.put(base, weight * (2 * at.get(x) - at.get(base)) + (1 - weight) * at.get(anchor));
    });
  });
  if (moves_anchor) {
    std::copy_n(base, count, anchor);
  }
}

void unfold_end(const FoldedSlots& slots, std::size_t end, const Slots& full) noexcept {
  const double sign = end == 0 ? 1 : -1;
  pass_over(slots, [=](const auto& at, const FoldedSlots& s) {
    const auto base = at.pick(s.base, full.sources);
    const auto reference = at.pick(s.base_anchor, full.sources);
    const auto pull = sign * at.get(s.pull);
    at.put(full.half, base + (at.step * pull + sign * at.get(s.dual)));
    at.put(full.pull, base * at.inverse + pull);
    at.put(full.anchor, reference + sign * at.get(s.anchor));
    at.put(full.reference, reference);
  });
}

}  // namespace netprox
