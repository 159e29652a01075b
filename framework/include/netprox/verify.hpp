#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <netprox/function.hpp>
#include <string>
#include <vector>

namespace netprox {

/// Sizes and arguments that are not given are searched for.
struct VerifySettings {
  std::vector<std::vector<std::size_t>> layouts;         ///< for each x to try, its parts' sizes
  std::map<std::string, std::vector<double>> arguments;  ///< a number, or an array row by row
  std::size_t trials = 30;  ///< of each property, for each layout and set of arguments
  std::uint64_t seed = 1;
};

struct Verification {
  bool passed = false;
  std::string text;  ///< what was tried; or the first broken promise, then lines that show it
};

/// Holds a function to the contract of <netprox/plugin.h>, and to each trait that it claims, as
/// `netprox plugin test` does. Throws Error for settings that do not fit the function.
Verification verify(const FunctionPtr& function, const VerifySettings& settings = {});

}  // namespace netprox
