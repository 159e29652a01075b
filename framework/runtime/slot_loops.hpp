#pragma once

#include <type_traits>

#include "framework/blocks/four.hpp"
#include "framework/runtime/slot_kernels.hpp"

namespace netprox {

/// One slot, or four in a row. The four are of one member, or `Across` members of one slot each.
template <typename Type, bool Across = false>
struct SlotCursor {
  using Number = Type;

  std::size_t member;
  std::size_t entry;  ///< within the member
  std::size_t slot;
  Number step;
  Number inverse;  ///< of the step

  Number get(const double* values) const { return load<Number>(values + slot); }
  void put(double* values, const Number& value) const { store(values + slot, value); }
  /// Has the cache fetch what `get` would read.
  void fetch(const double* values) const { __builtin_prefetch(values + slot, 0, 2); }

  Number hat(const Slots& field) const {
    const Index* at = field.entry + member;
    if constexpr (Across) {
      // Four loads are faster than the instruction that gathers.
      return Four{field.x[at[0]], field.x[at[1]], field.x[at[2]], field.x[at[3]]};
    } else {
      return load<Number>(field.x + *at + entry);
    }
  }
};

template <bool PerEntry, typename Size, typename Visit>
void for_slots_of_vectors(const Slots& slots, Size known_size, const Visit& visit) {
  const std::size_t size = known_size;
  for (std::size_t m = 0; m < slots.count; ++m) {
    const double own = slots.step[m];
    const double own_inverse = 1 / own;
    for_fours(0, size, [&]<typename Number>(const Number& zero, std::size_t k) {
      const std::size_t i = m * size + k;
      const Number step = PerEntry ? load<Number>(slots.step + i) : own - zero;
      visit(SlotCursor<Number>{m, k, i, step, PerEntry ? 1 / step : own_inverse - zero});
    });
  }
}

/// Calls visit(a SlotCursor) until it has seen every slot. What it does not use is not worked out.
template <typename Visit>
void for_slots(const Slots& slots, const Visit& visit) {
  if (slots.size == 1) {
    std::size_t m = 0;
    for (; m + 4 <= slots.count; m += 4) {
      const auto step = load<Four>(slots.step + m);
      visit(SlotCursor<Four, true>{m, 0, m, step, 1 / step});
    }
    for (; m < slots.count; ++m) {
      visit(SlotCursor<double>{m, 0, m, slots.step[m], 1 / slots.step[m]});
    }
  } else if (slots.step_per_entry) {
    for_slots_of_vectors<true>(slots, slots.size, visit);
  } else if (slots.size == 8) {
    for_slots_of_vectors<false>(slots, std::integral_constant<std::size_t, 8>{}, visit);
  } else {
    for_slots_of_vectors<false>(slots, slots.size, visit);
  }
}

}  // namespace netprox
