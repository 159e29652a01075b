#include "framework/runtime/slot_kernels.hpp"

#include "framework/blocks/vectors.hpp"

namespace netprox {
namespace {

/// sums[k] = the sum over the copies of values[copy + k], for k < size.
template <typename Size>
void sum_whole_copies(const Index* copy, const Index* end, const double* values, Size known_size,
                      double* __restrict sums) {
  const std::size_t size = known_size;
  for (std::size_t k = 0; k < size; ++k) {
    sums[k] = 0;
  }
  for (; copy != end; ++copy) {
    const double* __restrict from = values + *copy;
    for (std::size_t k = 0; k < size; ++k) {
      sums[k] += from[k];
    }
  }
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
  const double rest = 1 - weight;
  const auto mix = [=](std::size_t i, double hat, double step) {
    z[i] = weight * (2 * hat - step * s.pull[i]) + rest * s.anchor[i];
  };
  if (s.step_per_entry) {
    for_entries(s.count, s.size, [=](std::size_t m) {
      return [=, at = std::size_t{s.entry[m]}](std::size_t i, std::size_t k) {
        mix(i, s.x[at + k], s.step[i]);
      };
    });
  } else {
    for_entries(s.count, s.size, [=](std::size_t m) {
      return [=, at = std::size_t{s.entry[m]}, step = s.step[m]](std::size_t i, std::size_t k) {
        mix(i, s.x[at + k], step);
      };
    });
  }
}

NETPROX_VECTORISED
void reflect(const Slots& slots, const double* z, const double* half) noexcept {
  const Slots s = slots;
  if (s.step_per_entry || s.size == 1) {
    NETPROX_INDEPENDENT
    for (std::size_t i = 0; i < s.count * s.size; ++i) {
      s.pull[i] = (2 * half[i] - z[i]) / s.step[i];
    }
    return;
  }
  for_entries(s.count, s.size, [=](std::size_t m) {
    return [=, inverse = 1 / s.step[m]](std::size_t i, std::size_t) {
      s.pull[i] = (2 * half[i] - z[i]) * inverse;
    };
  });
}

NETPROX_VECTORISED
void invert_steps(const Slots& slots) noexcept {
  const Slots s = slots;
  for_entries(s.step_per_entry ? s.total() : s.count, s.step_per_entry ? 1 : s.size,
              [=](std::size_t m) {
                return [=, inverse = 1 / s.step[m]](std::size_t i, std::size_t) {
                  s.pull[i] = inverse;
                };
              });
}

NETPROX_VECTORISED
void gather_entries(const Slots& slots, double* hat) noexcept {
  const Slots s = slots;
  for_entries(s.count, s.size, [=](std::size_t m) {
    return [=, at = std::size_t{s.entry[m]}](std::size_t i, std::size_t k) { hat[i] = s.x[at + k]; };
  });
}

NETPROX_VECTORISED
void sum_copies(const Copies& copies, const EntryField& field, Range range, const double* values,
                double* sums) noexcept {
  const Index* first = copies.first.data() + field.first_cell + range.first;
  const Index* slots = copies.slots.data();
  const double* shifted = values + field.offset;
  const auto loop = [&](auto size) {
    for (std::size_t m = 0; m < range.count; ++m) {
      sum_whole_copies(slots + first[m], slots + first[m + 1], shifted, size, sums + m * size);
    }
  };
  if (field.size == 1) {
    loop(std::integral_constant<std::size_t, 1>{});
  } else if (field.size == 4) {
    loop(std::integral_constant<std::size_t, 4>{});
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
