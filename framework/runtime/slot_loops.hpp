#pragma once

#include "framework/blocks/vectorised.hpp"
#include "framework/runtime/slots.hpp"

namespace netprox {

template <typename Type, bool Across = false>
struct SlotCursor : EntryCursor<Type> {
  using Number = Type;

  std::size_t first;  ///< member of the range
  Number step;
  Number inverse;  ///< of the step

  /// From an array of entries, those that these slots copy.
  Number pick(const double* entries, const Sources& sources) const {
    const Index* at = sources.entry + this->member;
    if constexpr (Across) {
      return pick_eight<Number>(entries, at, sources.windows[(first + this->member) / 8]);
    } else {
      return load<Number>(entries + *at + this->entry);
    }
  }
};

template <typename Wide, bool PerEntry, typename Size, typename Visit>
void for_slots_of_vectors(const SlotRange& slots, Size size, const Visit& visit) {
  for (std::size_t m = 0; m < slots.count; ++m) {
    const double own = slots.step[m];
    const double own_inverse = 1 / own;
    for_lanes<Wide>(0, size, [&]<typename Number>(const Number& zero, std::size_t k) {
      const std::size_t i = m * size + k;
      const Number step = PerEntry ? load<Number>(slots.step + i) : own - zero;
      visit(
          SlotCursor<Number>{{m, k, i, false}, 0, step, PerEntry ? 1 / step : own_inverse - zero});
    });
  }
}

template <typename Wide, typename Visit>
void for_slots_of_numbers(const SlotRange& slots, const Visit& visit) {
  for (std::size_t m = 0; m < slots.count;) {
    for (; (slots.first + m) % 8 == 0 && m + 8 <= slots.count; m += 8) {
      const auto step = load<Wide>(slots.step + m);
      visit(SlotCursor<Wide, true>{{m, 0, m, true}, slots.first, step, 1 / step});
    }
    if (m < slots.count) {
      visit(SlotCursor<double>{{m, 0, m, true}, 0, slots.step[m], 1 / slots.step[m]});
      ++m;
    }
  }
}

/// Calls visit(a SlotCursor) until it has seen every slot. What it does not use is not worked out.
template <typename Wide, typename Visit>
void for_slots(const SlotRange& slots, const Visit& visit) {
  if (slots.size == 1) {
    for_slots_of_numbers<Wide>(slots, visit);
  } else if (slots.step_per_entry) {
    for_slots_of_vectors<Wide, true>(slots, slots.size, visit);
  } else {
    with_size(slots.size,
              [&](auto size) { for_slots_of_vectors<Wide, false>(slots, size, visit); });
  }
}

/// The same in vector instructions, as visit(the cursor, the slots).
template <typename Some, typename Visit>
void pass_over(const Some& slots, const Visit& visit) {
  vectorised([&slots, visit]<typename Wide>() {
    const Some own = slots;
    for_slots<Wide>(own, [&](const auto& at) { visit(at, own); });
  });
}

}  // namespace netprox
