#pragma once

#include "framework/runtime/slots.hpp"

// The loops of a round, over one chunk of one field.

namespace netprox {

/// z = weight (2 z-hat - step pull) + (1 - weight) anchor, where the bracket is z + 2 g.
void mix_with_anchor(const Slots& slots, double weight, double* z) noexcept;

/// pull = (2 half - z) / step.
void reflect(const Slots& slots, const double* z, const double* half) noexcept;

/// The same mix, for the part of z that is e, which it leaves in `pull`. Gives r = a (z0 - z1).
void mix_folded(const FoldedSlots& slots, double weight, bool moves_anchor, double a,
                double* r) noexcept;

/// Works out `pull` from the function's prox u at r. False where u may not be finite.
bool reflect_folded(const FoldedSlots& slots, double a, const double* r, const double* u,
                    bool keeps_dual) noexcept;

/// And for the base: base = weight (2 x - base) + (1 - weight) anchor.
void mix_base(const double* x, double weight, bool moves_anchor, std::size_t count, double* base,
              double* anchor) noexcept;

/// Writes out one end of folded slots in full.
void unfold_end(const FoldedSlots& slots, std::size_t end, const Slots& full) noexcept;

/// out = 1 / step.
void invert_steps(const SlotRange& slots, double* out) noexcept;

/// Copies each slot's z-hat.
void gather_entries(const Slots& slots, double* hat) noexcept;

/// values = step values, plus share base where there is a base. Without shares they are 1.
void finish_means(const SlotRange& entries, const double* share, const double* base,
                  double* values) noexcept;

}  // namespace netprox
