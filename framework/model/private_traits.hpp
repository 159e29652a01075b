#pragma once

#include <cstdint>

namespace netprox {

/// A trait of derived functions, beside those of plugin.h: a step for each entry costs no more time
/// than one for all, although the function is not separable.
inline constexpr std::uint64_t any_steps_trait = std::uint64_t{1} << 63;

}  // namespace netprox
