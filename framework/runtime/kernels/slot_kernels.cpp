#include "framework/runtime/kernels/slot_kernels.hpp"

#include "framework/runtime/kernels/slot_loops.hpp"

namespace netprox {

void mix_with_anchor(const Slots& slots, double weight, double* z) noexcept {
  pass_over(slots, [=](const auto& at, const Slots& s) {
    at.put(z, weight * (2 * at.pick(s.x, s.sources) - at.step * at.get(s.scaled_reflection)) +
                  (1 - weight) * at.get(s.anchor));
  });
}

void reflect(const Slots& slots, const double* z, const double* z_tilde) noexcept {
  pass_over(slots, [=](const auto& at, const Slots& s) {
    at.put(s.scaled_reflection, (2 * at.get(z_tilde) - at.get(z)) * at.inverse);
  });
}

void write_map(const Slots& slots, const double* weights, double* image,
               double* residual) noexcept {
  pass_over(slots, [=](const auto& at, const Slots& s) {
    const auto hat = at.pick(s.x, s.sources);
    at.put(image, hat + (at.get(s.z_tilde) - at.step * at.get(s.scaled_reflection)));
    at.put(residual, at.get(weights) * (hat - at.get(s.z_tilde)));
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
    pass([](const auto&, const auto& scaled_reflection) { return scaled_reflection; });
  } else if (share == nullptr) {
    pass([=](const auto& at, const auto& scaled_reflection) {
      return at.get(base) + scaled_reflection;
    });
  } else {
    pass([=](const auto& at, const auto& scaled_reflection) {
      return at.of_member(share) * at.get(base) + scaled_reflection;
    });
  }
}

}  // namespace netprox
