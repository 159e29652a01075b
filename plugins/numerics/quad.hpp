#pragma once

namespace netprox::plugin {

/// Four numbers that arithmetic treats lane by lane, with the same bits on every instruction set.
/// Pass one by reference: how it travels by value depends on the instruction set.
using Quad = double __attribute__((vector_size(4 * sizeof(double))));

inline double total(const Quad& lanes) { return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]); }

}  // namespace netprox::plugin
