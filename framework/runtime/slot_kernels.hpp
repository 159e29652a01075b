#pragma once

#include <array>

#include "framework/compile/program.hpp"

// The loops of a round, over one chunk of one field.

namespace netprox {

/// The slots of `count` members, `size` each. The arrays start at the first of them, except `x`.
struct Slots {
  std::size_t count = 0;
  std::size_t size = 0;
  const Index* entry = nullptr;
  const double* x = nullptr;  ///< a member's z-hat is at x + entry[member]
  const double* step = nullptr;
  bool step_per_entry = false;
  double* pull = nullptr;  ///< (2 z-tilde - z) / step
  double* anchor = nullptr;
  double* half = nullptr;       ///< z-tilde
  double* reference = nullptr;  ///< the anchor is reference + step * (a dual)

  std::size_t total() const { return count * size; }
};

/// z = weight (2 z-hat - step pull) + (1 - weight) anchor, where the bracket is z + 2 g.
void mix_with_anchor(const Slots& slots, double weight, double* z) noexcept;

/// pull = (2 half - z) / step.
void reflect(const Slots& slots, const double* z, const double* half) noexcept;

/// The two fields of a PairBlock, which share their steps, and room for what the passes work out.
struct SlotPair {
  std::array<Slots, 2> ends;
  std::array<double, 2> a{};
  std::array<double*, 2> z{};
  double* r = nullptr;
};

/// Both z, as mix_with_anchor gives them, and r. At weight 0, z must be the anchor already.
void mix_pair(const SlotPair& pair, double weight) noexcept;

/// Both pulls, from the function's prox u.
void reflect_pair(const SlotPair& pair, const double* u, bool keeps_half) noexcept;

/// pull = 1 / step.
void invert_steps(const Slots& slots) noexcept;

/// Copies each slot's z-hat.
void gather_entries(const Slots& slots, double* hat) noexcept;

/// For the entries of these members, the sum of `values` over the slots that copy each.
void sum_copies(const Copies& copies, const EntryField& field, Range range, const double* values,
                double* sums) noexcept;

/// values *= step.
void scale_by_steps(const double* step, bool per_entry, std::size_t count, std::size_t size,
                    double* values) noexcept;

}  // namespace netprox
