#pragma once

#include <netprox/verify.hpp>

#include "framework/verify/dice.hpp"

namespace netprox::verification {

/// Sizes, parts and arguments that the function's check accepts, smallest first. Throws Fault if
/// it accepts none.
std::vector<Subject> find_subjects(const FunctionPtr& function, const VerifySettings& given,
                                   Dice& dice);

}  // namespace netprox::verification
