#pragma once

#include <cstdint>

#include "framework/simd/lanes.hpp"

// Vector instructions chosen at run time, so that one build serves every processor.

namespace netprox {

enum class InstructionSet : std::uint8_t { baseline, avx2, avx512 };

/// The widest that the processor has. It may be lowered between solves; the bits stay the same.
extern InstructionSet instruction_set;

#if defined(__x86_64__) && defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__) && \
    !defined(__SANITIZE_THREAD__)
#define NETPROX_CHOOSES_INSTRUCTIONS

#if defined(__clang__)
#define NETPROX_FOR_AVX512 gnu::target("avx512vl,avx512dq"), clang::min_vector_width(512)
#else
#define NETPROX_FOR_AVX512 gnu::target("avx512vl,avx512dq,prefer-vector-width=512")
#endif

// The loop is copied, since no store through a pointer can change what the copy holds.

template <typename Loop>
[[NETPROX_FOR_AVX512, gnu::flatten]] auto run_with_avx512(const Loop& loop) {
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

template <typename Loop>
auto vectorised(const Loop& loop) {
  return loop.template operator()<TwoFours>();
}

#endif

}  // namespace netprox
