#pragma once

#include <cstddef>
#include <netprox/builder.hpp>
#include <vector>

namespace netprox {

/// A term of this function, all but its map and its source's place. Throws Error for a weight,
/// arguments or sizes that the function does not take.
Term function_term(const FunctionPtr& function, std::vector<std::size_t> part_sizes,
                   const CostSettings& settings);

}  // namespace netprox
