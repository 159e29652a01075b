#include "framework/blocks/packed_block.hpp"

#include "framework/simd/vectors.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {

void PackedBlock::factor(Range range, std::span<const Operand> fields) {
  const std::size_t entries = form_.entries();
  Scratch scratch;
  double* packed = scratch.take(range.count * entries);
  bool per_entry = false;
  std::size_t at = 0;
  for (std::size_t f = 0; f < fields.size(); at += form_.fields[f++]) {
    const std::size_t size = form_.fields[f];
    if (fields[f].step_per_entry) {
      copy_runs(fields[f].step, size, packed + at, entries, range.count, size);
      per_entry = true;
      continue;
    }
    for (std::size_t m = 0; m < range.count; ++m) {
      std::fill_n(packed + m * entries + at, size, fields[f].step[m]);
    }
  }
  factor_packed(range, packed, per_entry);
}

void PackedBlock::prox(Range range, std::span<const Operand> fields,
                       const Multipliers* multipliers) {
  if (fields.size() == 1) {
    prox_packed(range, fields[0].in, fields[0].out, multipliers);
    return;
  }
  const std::size_t entries = form_.entries();
  Scratch scratch;
  double* v = scratch.take(range.count * entries);
  double* x = scratch.take(range.count * entries);
  for (std::size_t f = 0, at = 0; f < fields.size(); at += form_.fields[f++]) {
    copy_runs(fields[f].in, form_.fields[f], v + at, entries, range.count, form_.fields[f]);
  }
  prox_packed(range, v, x, multipliers);
  for (std::size_t f = 0, at = 0; f < fields.size(); at += form_.fields[f++]) {
    copy_runs(x + at, entries, fields[f].out, form_.fields[f], range.count, form_.fields[f]);
  }
}

}  // namespace netprox
