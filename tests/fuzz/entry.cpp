// libFuzzer's way in. The script `run` defines NETPROX_FUZZ_TARGET as one of the targets.
#ifdef NETPROX_FUZZ_TARGET
#include <cstdint>

#include "tests/fuzz/targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  netprox::fuzz::NETPROX_FUZZ_TARGET({data, data + size});
  return 0;
}
#endif
