// What the sets that tie equal-sized parts together have in common.
#pragma once

#include <netprox/plugin/numerics/basics.hpp>

namespace netprox::plugin {

inline void require_equal_parts(Layout layout) {
  for (std::size_t p = 1; p < layout.parts.size(); ++p) {
    if (layout.parts[p] != layout.parts[0]) {
      throw std::invalid_argument(
          "the parts must have one size, but part 1 has size " + std::to_string(layout.parts[0]) +
          " and part " + std::to_string(p + 1) + " has size " + std::to_string(layout.parts[p]));
    }
  }
}

/// The same entry of every part.
template <class Number>
struct Across {
  Number* first;
  std::size_t stride;

  Number& operator[](std::size_t part) const { return first[part * stride]; }
};

/// Two parts of `width` entries each: the edges' case, and the one to vectorise.
template <class Set, bool PerEntry, class Width>
void project_pairs(std::size_t count, Width width, const double* __restrict v,
                   const double* __restrict step, double* __restrict out) {
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t j = 0; j < width; ++j) {
      const std::size_t a = 2 * width * k + j;
      const std::size_t b = a + width;
      if constexpr (PerEntry) {
        const double scale = 1 / (step[a] + step[b]);
        Set::project_pair(v[a], v[b], step[a] * scale, step[b] * scale, out[a], out[b]);
      } else {
        Set::project_pair(v[a], v[b], 0.5, 0.5, out[a], out[b]);
      }
    }
  }
}

/// Projects a batch entry by entry, by Set::project_pair (given each part's share of the two steps)
/// or Set::project.
template <class Set>
void project_parts(const netprox_batch& batch, const double* v, const double* step, bool per_entry,
                   double* out) {
  const std::size_t width = batch.size / batch.num_parts;
  if (batch.num_parts == 2) {
    vectorised_for_size<1, 2, 4, 8>(width, [=, count = batch.count](auto known) {
      per_entry ? project_pairs<Set, true>(count, known, v, step, out)
                : project_pairs<Set, false>(count, known, v, step, out);
    });
  } else {
    static constexpr double equal_step = 1;
    for (std::size_t k = 0; k < batch.count; ++k) {
      for (std::size_t i = k * batch.size; i < k * batch.size + width; ++i) {
        const Across<const double> steps{per_entry ? step + i : &equal_step, per_entry ? width : 0};
        Set::project(batch.num_parts, {v + i, width}, steps, {out + i, width});
      }
    }
  }
}

/// 0 where Set::holds(parts, x) at every entry of the parts, and else inf.
template <class Set>
void test_rows(std::size_t count, std::size_t parts, std::size_t width, const double* __restrict x,
               double* __restrict out) {
  for (std::size_t k = 0; k < count; ++k) {
    out[k] = sum_of(width, [=](std::size_t j) {
      return indicator(Set::holds(parts, {x + k * parts * width + j, width}));
    });
  }
}

template <class Set>
void test_parts(const netprox_batch& batch, const double* x, double* out) {
  const std::size_t width = batch.size / batch.num_parts;
  if (batch.num_parts == 2) {
    vectorised_for_size<1, 8>(width, [=, count = batch.count](std::size_t known) {
      test_rows<Set>(count, 2, known, x, out);
    });
  } else {
    test_rows<Set>(batch.count, batch.num_parts, width, x, out);
  }
}

}  // namespace netprox::plugin
