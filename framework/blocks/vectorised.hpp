#pragma once

#include "framework/blocks/lanes.hpp"

// Vector instructions chosen at run time, so that one build serves every processor.

namespace netprox {

enum class InstructionSet { baseline, avx2, avx512 };

#if defined(__x86_64__) && !defined(__clang__) && defined(__OPTIMIZE__) && \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)

/// The widest that the processor has. It may be lowered between solves; the bits stay the same.
inline InstructionSet instruction_set = [] {
  __builtin_cpu_init();
  // The first processors with AVX-512 lack its VL part, and are faster without it.
  return __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq")
             ? InstructionSet::avx512
         : __builtin_cpu_supports("avx2") ? InstructionSet::avx2
                                          : InstructionSet::baseline;
}();

// The loop is copied, since no store through a pointer can change what the copy holds.

template <typename Loop>
[[gnu::target("avx512vl,avx512dq,prefer-vector-width=512"), gnu::flatten]] auto run_with_avx512(
    const Loop& loop) {
  return Loop(loop).template operator()<Eight>();
}

template <typename Loop>
[[gnu::target("avx2"), gnu::flatten]] auto run_with_avx2(const Loop& loop) {
  return Loop(loop).template operator()<TwoFours>();
}

template <typename Loop>
[[gnu::noinline, gnu::flatten]] auto run_with_baseline(const Loop& loop) {
  return Loop(loop).template operator()<TwoFours>();
}

/// Runs loop<Wide>(), compiled with all that it calls for the widest instructions at hand. `Wide`
/// is the type that holds eight lanes there.
template <typename Loop>
auto vectorised(const Loop& loop) {
  if (instruction_set == InstructionSet::avx512) {
    return run_with_avx512(loop);
  }
  return instruction_set == InstructionSet::avx2 ? run_with_avx2(loop) : run_with_baseline(loop);
}

#else

inline InstructionSet instruction_set = InstructionSet::baseline;

template <typename Loop>
auto vectorised(const Loop& loop) {
  return loop.template operator()<TwoFours>();
}

#endif

}  // namespace netprox
