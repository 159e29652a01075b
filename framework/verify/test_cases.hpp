#pragma once

#include <netprox/verify.hpp>

#include "framework/verify/rng.hpp"

namespace netprox::verification {

/// Sizes, parts and arguments that the function's check accepts, smallest first. Throws Fault if
/// it accepts none.
std::vector<TestCase> find_test_cases(const FunctionPtr& function, const VerifySettings& given,
                                      Rng& rng);

}  // namespace netprox::verification
