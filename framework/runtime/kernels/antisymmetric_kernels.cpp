// With t = base0 - base1 + e, the ends are z0 - z1 = t + e apart, step u = (t + e - prox / a) / 2,
// and so the scaled reflection is (prox / a - t) / step. Between the passes `scaled_reflection`
// holds t.

#include "framework/runtime/kernels/antisymmetric_kernels.hpp"

#include <cmath>

#include "framework/runtime/kernels/slot_loops.hpp"

namespace netprox {
namespace {

/// Stands for a factor of 1, at no cost.
struct One {
  friend auto operator*(One, const auto& number) { return number; }
};

/// Returns weight times the step.
template <typename At, typename Number>
Number prepare_step(const At& at, const Number& step, double weight,
                    const AntisymmetricChunk& chunk) {
  at.put(chunk.inverse_step, 1 / step);
  at.put(chunk.function_step, 2 * chunk.a * chunk.a * at.of_member(chunk.cost_weight) * step);
  return weight * step;
}

template <typename Wide, typename Factor, typename Flag>
NETPROX_IN_VECTOR_LOOP void mix_antisymmetric_with(AntisymmetricSlots s, double weight,
                                                   AntisymmetricChunk chunk, Factor a,
                                                   Flag moves_anchor) {
  // At weight 0 the scaled reflection may hold anything, even NaN.
  const double* scaled_reflection = weight == 0 ? s.anchor : s.scaled_reflection;
  const auto mix = [&](const auto& at, const auto& weighted_step) {
    const auto e = (1 - weight) * at.get(s.anchor) - weighted_step * at.get(scaled_reflection);
    const auto t = at.pick(s.base, s.ends[0]) - at.pick(s.base, s.ends[1]) + e;
    at.put(s.scaled_reflection, t);
    at.put(chunk.r, a * (t + e));
    if (moves_anchor) {
      at.put(s.anchor, e);
    }
  };
  if (s.size == 1) {
    for_slots_of_numbers<Wide>(s, [&](const auto& at) {
      at.fetch(s.step + s.count);
      mix(at, prepare_step(at, at.step, weight, chunk));
    });
    return;
  }
  // The steps of eight members share their instructions. Until the prox, u is free to hold them.
  for_entries<Wide>(s.count, s.step_per_entry ? s.size : 1, [&](const auto& at) {
    at.put(chunk.u, prepare_step(at, at.get(s.step), weight, chunk));
  });
  s.step = chunk.u;
  for_slots_of_vectors<Wide, true>(s, [&](const auto& at) { mix(at, at.step); });
}

}  // namespace

void mix_antisymmetric(const AntisymmetricSlots& slots, double weight, bool moves_anchor,
                       const AntisymmetricChunk& chunk) noexcept {
  const auto pass = [&](auto a, auto flag) {
    vectorised([&, a, flag]<typename Wide>() {
      mix_antisymmetric_with<Wide>(slots, weight, chunk, a, flag);
    });
  };
  chunk.a == 1 && !moves_anchor ? pass(One{}, std::false_type{}) : pass(chunk.a, moves_anchor);
}

bool reflect_antisymmetric(const AntisymmetricSlots& slots, const AntisymmetricChunk& chunk,
                           bool keeps_dual) noexcept {
  const auto pass = [&](auto scale, auto writes_dual) {
    return vectorised([=, &slots]<typename Wide>() {
      AntisymmetricSlots s = slots;
      s.step = chunk.inverse_step;
      LaneSum<Wide> sum;
      for_slots<Wide, true>(s, [&](const auto& at) {
        const auto u = at.get(chunk.u);
        sum.add(u);
        at.put(s.scaled_reflection, (scale * u - at.get(s.scaled_reflection)) * at.step);
        if (writes_dual) {
          at.fetch(s.dual + s.total());
          at.put(s.dual, 0.5 * (scale * (at.get(chunk.r) - u)));
        }
        // This pass waits for no memory, so it asks for the next chunk's.
        at.fetch(s.scaled_reflection + s.total());
        at.fetch(s.anchor + s.total());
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

void write_end_in_full(const AntisymmetricSlots& slots, std::size_t end,
                       const Slots& full) noexcept {
  const double sign = end == 0 ? 1 : -1;
  pass_over(slots, [=](const auto& at, const AntisymmetricSlots& s) {
    const auto base = at.pick(s.base, full.sources);
    const auto reference = at.pick(s.base_anchor, full.sources);
    const auto scaled_reflection = sign * at.get(s.scaled_reflection);
    at.put(full.z_tilde, base + (at.step * scaled_reflection + sign * at.get(s.dual)));
    at.put(full.scaled_reflection, base * at.inverse + scaled_reflection);
    at.put(full.anchor, reference + sign * at.get(s.anchor));
    at.put(full.reference, reference);
  });
}

}  // namespace netprox
