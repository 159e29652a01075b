#pragma once

#include <map>

#include "framework/verify/dice.hpp"

namespace netprox::verification {

/// What the user has fixed; the rest is searched for.
struct Given {
  std::vector<Parts> layouts;
  std::map<std::string, Numbers> arguments;
};

/// Sizes, parts and arguments that the function's check accepts, smallest first. Throws Fault if
/// it accepts none.
std::vector<Subject> find_subjects(const FunctionPtr& function, const Given& given, Dice& dice);

}  // namespace netprox::verification
