#pragma once

namespace netprox::plugin {

/// Four numbers that arithmetic treats lane by lane, with the same bits on every instruction set.
/// Pass one by reference: how it travels by value depends on the instruction set.
using Quad = double __attribute__((vector_size(4 * sizeof(double))));

inline double total(const Quad& lanes) { return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]); }

/// The total of each of four, with the same bits, in six shuffles.
inline void totals(const Quad& a, const Quad& b, const Quad& c, const Quad& d, Quad& result) {
  const Quad ab = Quad{a[0], b[0], a[2], b[2]} + Quad{a[1], b[1], a[3], b[3]};
  const Quad cd = Quad{c[0], d[0], c[2], d[2]} + Quad{c[1], d[1], c[3], d[3]};
  result = Quad{ab[0], ab[1], cd[0], cd[1]} + Quad{ab[2], ab[3], cd[2], cd[3]};
}

}  // namespace netprox::plugin
