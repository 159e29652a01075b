#pragma once

#include <array>

#include "framework/blocks/block.hpp"
#include "framework/simd/gather.hpp"

namespace netprox {

/// Some members of a field, `size` slots each, and their steps.
struct SlotRange : Range {
  std::size_t size = 0;
  const double* step = nullptr;
  bool step_per_entry = false;

  std::size_t total() const { return count * size; }
};

/// Which entries the slots of a range copy.
struct Sources {
  const Index* entry = nullptr;       ///< for each member of the range, its first
  const Index* run_starts = nullptr;  ///< for each eight members of the whole field, of size 1
};

/// The slots in full. The arrays start at the first of them, except `x`.
struct Slots : SlotRange {
  Sources sources;
  const double* x = nullptr;            ///< a member's z-hat is at x + sources.entry[member]
  double* scaled_reflection = nullptr;  ///< (2 z-tilde - z) / step
  double* anchor = nullptr;
  double* z_tilde = nullptr;    ///< z-tilde
  double* reference = nullptr;  ///< the anchor is reference + step * (a dual)
};

/// Both fields of an antisymmetric batch (see slot_store.hpp), whose z is base + e at one end and
/// base - e at the other. The three arrays of entries are whole; the others start at the range.
struct AntisymmetricSlots : SlotRange {
  std::array<Sources, 2> ends;
  const double* x = nullptr;
  const double* base = nullptr;
  const double* base_anchor = nullptr;
  double* scaled_reflection = nullptr;  ///< (e - 2 step u) / step
  double* anchor = nullptr;             ///< of e
  double* dual = nullptr;               ///< step u at the first end, and its negative at the second

  /// To members further on.
  void move_to(Range range) {
    const std::size_t members = range.first - first;
    first = range.first;
    count = range.count;
    step += members * (step_per_entry ? size : 1);
    ends[0].entry += members;
    ends[1].entry += members;
    scaled_reflection += members * size;
    anchor += members * size;
    dual += members * size;
  }
};

}  // namespace netprox
