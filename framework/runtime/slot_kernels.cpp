#include "framework/runtime/slot_kernels.hpp"

#include <cmath>

#include "framework/runtime/slot_loops.hpp"

namespace netprox {

void mix_with_anchor(const Slots& slots, double weight, double* z) noexcept {
  pass_over(slots, [=](const auto& at, const Slots& s) {
    at.put(z, weight * (2 * at.pick(s.x, s.sources) - at.step * at.get(s.pull)) +
                  (1 - weight) * at.get(s.anchor));
  });
}

void reflect(const Slots& slots, const double* z, const double* half) noexcept {
  pass_over(slots, [=](const auto& at, const Slots& s) {
    at.put(s.pull, (2 * at.get(half) - at.get(z)) * at.inverse);
  });
}

void mix_folded(const FoldedSlots& slots, double weight, bool moves_anchor, double a,
                double* r) noexcept {
  const auto finish = [=](const auto& at, const FoldedSlots& s, const auto& e) {
    const auto apart = at.pick(s.base, s.ends[0]) - at.pick(s.base, s.ends[1]);
    at.put(s.pull, e);
    at.put(r, a * (apart + (e + e)));
  };
  if (weight == 0) {
    pass_over(slots,
              [=](const auto& at, const FoldedSlots& s) { finish(at, s, at.get(s.anchor)); });
    return;
  }
  pass_over(slots, [=](const auto& at, const FoldedSlots& s) {
    finish(at, s, (1 - weight) * at.get(s.anchor) - weight * at.step * at.get(s.pull));
  });
  if (moves_anchor) {
    std::copy_n(slots.pull, slots.total(), slots.anchor);
  }
}

bool reflect_folded(const FoldedSlots& slots, double a, const double* r, const double* u,
                    bool keeps_dual) noexcept {
  return vectorised([=, &slots]<typename Wide>() {
    const FoldedSlots s = slots;
    const double scale = 1 / a;
    LaneSum<Wide> sum;
    for_slots<Wide>(s, [&](const auto& at) {
      const auto twice_dual = scale * (at.get(r) - at.get(u));
      sum.add(twice_dual);
      at.put(s.pull, (at.get(s.pull) - twice_dual) * at.inverse);
      if (keeps_dual) {
        at.put(s.dual, 0.5 * twice_dual);
      }
    });
    return std::isfinite(sum.total());
  });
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

void invert_steps(const SlotRange& slots, double* out) noexcept {
  pass_over(slots, [=](const auto& at, const SlotRange&) { at.put(out, at.inverse); });
}

void gather_entries(const Slots& slots, double* hat) noexcept {
  pass_over(slots, [=](const auto& at, const Slots& s) { at.put(hat, at.pick(s.x, s.sources)); });
}

void finish_means(const SlotRange& entries, const double* share, const double* base,
                  double* values) noexcept {
  const auto pass = [&](const auto& mean_at) {
    vectorised([=, step = entries.step, per_entry = entries.step_per_entry, count = entries.count,
                size = entries.size]<typename Wide>() {
      for_entries<Wide>(per_entry ? count * size : count, per_entry ? 1 : size,
                        [&](const auto& at) {
                          at.put(values, mean_at(at, at.of_member(step) * at.get(values)));
                        });
    });
  };
  if (base == nullptr) {
    pass([](const auto&, const auto& pull) { return pull; });
  } else if (share == nullptr) {
    pass([=](const auto& at, const auto& pull) { return at.get(base) + pull; });
  } else {
    pass([=](const auto& at, const auto& pull) {
      return at.of_member(share) * at.get(base) + pull;
    });
  }
}

}  // namespace netprox
