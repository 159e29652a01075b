#pragma once

#include <cstddef>

namespace netprox {

/// A chunk of an aligned form, in the symbols of rank_one_block.cpp. It is cut into `count` runs of
/// `size` entries that share their coefficients; absent pieces are null.
struct AlignedChunk {
  std::size_t count = 0;
  std::size_t size = 0;
  bool two_fields = false;

  // One number for each run.
  const double* step[2] = {};
  const double* curvature[2] = {};
  const double* e[2] = {};
  const double* inverse_weight = nullptr;
  const double* a[2] = {};
  const double* weight = nullptr;
  double* function_step = nullptr;

  // One number for each entry.
  const double* v[2] = {};
  const double* slope[2] = {};
  const double* c = nullptr;
  const double* b = nullptr;
  double* x[2] = {};
  double* r = nullptr;
  const double* u = nullptr;
};

/// Minimises the quadratic; with a function, also gives r and the step for its prox.
void minimise_aligned(const AlignedChunk& chunk) noexcept;

/// Moves x so that A x + b = u.
void finish_aligned(const AlignedChunk& chunk) noexcept;

}  // namespace netprox
