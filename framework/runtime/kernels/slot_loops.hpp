#pragma once

#include "framework/runtime/kernels/slots.hpp"
#include "framework/simd/vectorised.hpp"

namespace netprox {

template <typename Type, bool Across = false>
struct SlotCursor : EntryCursor<Type> {
  using Number = Type;

  std::size_t eight;  ///< which eight members of the field these are, where `Across`
  Number step;
  Number inverse;  ///< of the step

  /// From an array of entries, those that these slots copy.
  Number pick(const double* entries, const Sources& sources) const {
    const Index* at = sources.entry + this->member;
    if constexpr (Across) {
      return gather_eight<Number>(entries, at, sources.run_starts[eight]);
    } else {
      return load<Number>(entries + *at + this->entry);
    }
  }
};

template <typename Wide, bool PerEntry, bool Unrolled, typename Size, typename Visit>
void for_slots_of_size(const SlotRange& slots, Size size, const Visit& visit) {
  for_each_index<Unrolled>(slots.count, [&](std::size_t m) {
    const double own = slots.step[m];
    const double own_inverse = 1 / own;
    for_lanes<Wide>(0, size, [&]<typename Number>(const Number& zero, std::size_t k) {
      const std::size_t i = m * size + k;
      const Number step = PerEntry ? load<Number>(slots.step + i) : own - zero;
      visit(
          SlotCursor<Number>{{m, k, i, false}, 0, step, PerEntry ? 1 / step : own_inverse - zero});
    });
  });
}

/// Eight at a time from a member whose number is a multiple of 8, as its runs are counted.
template <typename Wide, typename Visit>
void for_slots_of_numbers(const SlotRange& slots, const Visit& visit) {
  const std::size_t head = std::min(slots.count, (8 - slots.first % 8) % 8);
  const std::size_t eights = (slots.count - head) / 8;
  const std::size_t first_eight = (slots.first + head) / 8;
  for (std::size_t e = 0; e < eights; ++e) {
    const std::size_t m = head + 8 * e;
    const auto step = load<Wide>(slots.step + m);
    visit(SlotCursor<Wide, true>{{m, 0, m, true}, first_eight + e, step, 1 / step});
  }
#pragma GCC unroll 1
  for (std::size_t k = 0; k < slots.count - 8 * eights; ++k) {
    const std::size_t m = k < head ? k : k + 8 * eights;
    visit(SlotCursor<double>{{m, 0, m, true}, 0, slots.step[m], 1 / slots.step[m]});
  }
}

template <typename Wide, bool Unrolled, typename Visit>
void for_slots_of_vectors(const SlotRange& slots, const Visit& visit) {
  if (slots.step_per_entry) {
    for_slots_of_size<Wide, true, false>(slots, slots.size, visit);
  } else if (slots.size == 8) {
    for_slots_of_size<Wide, false, Unrolled>(slots, OneVector{}, visit);
  } else {
    for_slots_of_size<Wide, false, false>(slots, slots.size, visit);
  }
}

/// Calls visit(a SlotCursor) until it has seen every slot. What it does not use is not worked out.
template <typename Wide, bool Unrolled = false, typename Visit>
NETPROX_IN_VECTOR_LOOP void for_slots(const SlotRange& slots, const Visit& visit) {
  slots.size == 1 ? for_slots_of_numbers<Wide>(slots, visit)
                  : for_slots_of_vectors<Wide, Unrolled>(slots, visit);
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
