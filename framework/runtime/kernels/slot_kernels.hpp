#pragma once

#include "framework/runtime/kernels/slots.hpp"

// The loops of a round, over one chunk of one field.

namespace netprox {

/// z = weight (2 z-hat - step scaled_reflection) + (1 - weight) anchor, where the bracket is z + 2
/// g.
void mix_with_anchor(const Slots& slots, double weight, double* z) noexcept;

/// scaled_reflection = (2 z-tilde - z) / step.
void reflect(const Slots& slots, const double* z, const double* z_tilde) noexcept;

/// image = z-hat + step u, and residual = weights g.
void write_map(const Slots& slots, const double* weights, double* image, double* residual) noexcept;

/// out = 1 / step.
void invert_steps(const SlotRange& slots, double* out) noexcept;

/// Copies each slot's z-hat.
void gather_entries(const Slots& slots, double* hat) noexcept;

/// values = step values, plus share base where there is a base. Without shares they are 1.
void finish_means(const SlotRange& entries, const double* share, const double* base,
                  double* values) noexcept;

}  // namespace netprox
