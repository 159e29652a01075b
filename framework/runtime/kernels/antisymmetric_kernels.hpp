#pragma once

#include "framework/runtime/kernels/slots.hpp"

// The loops of a round over one chunk of an antisymmetric batch, whose cost is weight f(a (x0 -
// x1)).

namespace netprox {

/// What the passes of one round hand on to each other.
struct AntisymmetricChunk {
  double a = 1;
  const double* cost_weight = nullptr;  ///< for each member

  // Laid out as the steps.
  double* inverse_step = nullptr;
  double* function_step = nullptr;

  // One number for each slot of one end.
  double* r = nullptr;  ///< a (z0 - z1)
  double* u = nullptr;  ///< the function's prox at r
};

/// Mixes e with its anchor, as mix_with_anchor does z, and fills in all of the chunk but u.
void mix_antisymmetric(const AntisymmetricSlots& slots, double weight, bool moves_anchor,
                       const AntisymmetricChunk& chunk) noexcept;

/// Works out `scaled_reflection` from u. False where u may not be finite.
bool reflect_antisymmetric(const AntisymmetricSlots& slots, const AntisymmetricChunk& chunk,
                           bool keeps_dual) noexcept;

/// The mix for the base: base = weight (2 x - base) + (1 - weight) anchor.
void mix_base(const double* x, double weight, bool moves_anchor, std::size_t count, double* base,
              double* anchor) noexcept;

/// Writes out one end in full.
void write_end_in_full(const AntisymmetricSlots& slots, std::size_t end,
                       const Slots& full) noexcept;

}  // namespace netprox
