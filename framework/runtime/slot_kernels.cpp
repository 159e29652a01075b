#include "framework/runtime/slot_kernels.hpp"

#include "framework/blocks/vectors.hpp"
#include "framework/runtime/slot_loops.hpp"

namespace netprox {
namespace {

/// The sum of the numbers at values + copy, for `Count` copies.
template <typename Number, std::size_t Count>
Number sum_of_few(const Index* copy, const double* values) {
  if constexpr (Count == 1) {
    return load<Number>(values + *copy);
  } else {
    return sum_of_few<Number, Count / 2>(copy, values) +
           sum_of_few<Number, Count - Count / 2>(copy + Count / 2, values);
  }
}

/// For each member, sums[k] = the sum over its copies of values[copy + k], for k < size.
template <typename Size>
void sum_whole_copies(const Index* first, const Index* last, const Index* slots,
                      const double* values, Size size, double* sums) {
  // Neighbouring members mostly have the same few copies, and then share a loop without branches.
  const auto while_there_are = [&](auto count) {
    const Index* copy = slots + *first;
    for (Index end = first[1]; first != last && first[1] == end; end += count) {
      for_fours(0, size, [&]<typename Number>(const Number&, std::size_t k) {
        store(sums + k, sum_of_few<Number, decltype(count)::value>(copy, values + k));
      });
      copy += count;
      sums += size;
      ++first;
    }
  };
  while (first != last) {
    const Index count = first[1] - first[0];
    if (count == 4) {
      while_there_are(std::integral_constant<Index, 4>{});
    } else if (count == 3) {
      while_there_are(std::integral_constant<Index, 3>{});
    } else if (count == 2) {
      while_there_are(std::integral_constant<Index, 2>{});
    } else if (count == 1) {
      while_there_are(std::integral_constant<Index, 1>{});
    } else {
      for_fours(0, size, [&]<typename Number>(const Number& zero, std::size_t k) {
        Number sum = zero;
        const Index* copy = slots + first[0];
        for (Index left = count; left >= 4; left -= 4, copy += 4) {
          sum += sum_of_few<Number, 4>(copy, values + k);
        }
        for (; copy != slots + first[1]; ++copy) {
          sum += load<Number>(values + k + *copy);
        }
        store(sums + k, sum);
      });
      sums += size;
      ++first;
    }
  }
}

template <typename At>
auto mixed(const At& at, const Slots& slots, double weight) {
  return weight * (2 * at.hat(slots) - at.step * at.get(slots.pull)) +
         (1 - weight) * at.get(slots.anchor);
}

void add_partial_copies(const Copies& copies, const EntryField& field, Range range,
                        const double* values, double* sums) {
  for (std::size_t m = 0; m < range.count; ++m, sums += field.size) {
    const std::size_t cell = field.first_cell + range.first + m;
    for (Index p = copies.first_part[cell]; p < copies.first_part[cell + 1]; ++p) {
      const Copies::Part& part = copies.parts[p];
      const std::size_t end =
          std::min<std::size_t>(field.offset + field.size, part.offset + part.size);
      for (std::size_t k = std::max<std::size_t>(field.offset, part.offset); k < end; ++k) {
        sums[k - field.offset] += values[part.slot + k - part.offset];
      }
    }
  }
}

}  // namespace

NETPROX_VECTORISED
void mix_with_anchor(const Slots& slots, double weight, double* z) noexcept {
  const Slots s = slots;
  for_slots(s, [&](const auto& at) { at.put(z, mixed(at, s, weight)); });
}

NETPROX_VECTORISED
void reflect(const Slots& slots, const double* z, const double* half) noexcept {
  const Slots s = slots;
  for_slots(s,
            [&](const auto& at) { at.put(s.pull, (2 * at.get(half) - at.get(z)) * at.inverse); });
}

NETPROX_VECTORISED
void mix_pair(const SlotPair& pair, double weight) noexcept {
  const SlotPair p = pair;
  const auto finish = [&](const auto& at, const auto& z0, const auto& z1) {
    at.put(p.r, p.a[0] * z0 + p.a[1] * z1);
  };
  if (weight == 0) {
    for_slots(p.ends[0], [&](const auto& at) { finish(at, at.get(p.z[0]), at.get(p.z[1])); });
    return;
  }
  for_slots(p.ends[0], [&](const auto& at) {
    const auto z0 = mixed(at, p.ends[0], weight);
    const auto z1 = mixed(at, p.ends[1], weight);
    at.put(p.z[0], z0);
    at.put(p.z[1], z1);
    finish(at, z0, z1);
  });
}

NETPROX_VECTORISED
void reflect_pair(const SlotPair& pair, const double* u, bool keeps_half) noexcept {
  const SlotPair p = pair;
  const double norm = p.a[0] * p.a[0] + p.a[1] * p.a[1];
  const std::array share{p.a[0] / norm, p.a[1] / norm};
  const std::size_t total = p.ends[0].total();
  for_slots(p.ends[0], [&](const auto& at) {
    const auto move = at.get(u) - at.get(p.r);
    const auto reflect_end = [&](const Slots& end, const double* own_z, double own_share) {
      const auto z = at.get(own_z);
      const auto half = z + own_share * move;
      if (keeps_half) {
        at.put(end.half, half);
      }
      at.put(end.pull, (2 * half - z) * at.inverse);
      // This pass waits for no memory, so it asks for the next chunk's.
      at.fetch(end.pull + total);
      at.fetch(end.anchor + total);
    };
    reflect_end(p.ends[0], p.z[0], share[0]);
    reflect_end(p.ends[1], p.z[1], share[1]);
  });
}

NETPROX_VECTORISED
void invert_steps(const Slots& slots) noexcept {
  const Slots s = slots;
  for_slots(s, [&](const auto& at) { at.put(s.pull, at.inverse); });
}

NETPROX_VECTORISED
void gather_entries(const Slots& slots, double* hat) noexcept {
  const Slots s = slots;
  for_slots(s, [&](const auto& at) { at.put(hat, at.hat(s)); });
}

NETPROX_VECTORISED
void sum_copies(const Copies& copies, const EntryField& field, Range range, const double* values,
                double* sums) noexcept {
  const Index* first = copies.first.data() + field.first_cell + range.first;
  const Index* slots = copies.slots.data();
  const double* shifted = values + field.offset;
  const auto loop = [&](auto size) {
    sum_whole_copies(first, first + range.count, slots, shifted, size, sums);
  };
  if (field.size == 1) {
    loop(std::integral_constant<std::size_t, 1>{});
  } else if (field.size == 8) {
    loop(std::integral_constant<std::size_t, 8>{});
  } else {
    loop(field.size);
  }
  if (field.has_partial_copies) {
    add_partial_copies(copies, field, range, values, sums);
  }
}

NETPROX_VECTORISED
void scale_by_steps(const double* step, bool per_entry, std::size_t count, std::size_t size,
                    double* values) noexcept {
  for_entries(per_entry ? count * size : count, per_entry ? 1 : size, [=](std::size_t m) {
    return [=, factor = step[m]](std::size_t i, std::size_t) { values[i] *= factor; };
  });
}

}  // namespace netprox
