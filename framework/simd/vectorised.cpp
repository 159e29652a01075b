#include "framework/simd/vectorised.hpp"

namespace netprox {

InstructionSet instruction_set = [] {
#if defined(NETPROX_CHOOSES_INSTRUCTIONS)
  __builtin_cpu_init();
  // The first processors with AVX-512 lack its VL part, and are faster without it.
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq")) {
    return InstructionSet::avx512;
  }
  if (__builtin_cpu_supports("avx2")) {
    return InstructionSet::avx2;
  }
#endif
  return InstructionSet::baseline;
}();

}  // namespace netprox
