#pragma once

#include "framework/verify/subjects.hpp"

namespace netprox::verification {

struct TestSettings {
  Given given;
  std::size_t trials = 30;  ///< of each property, for each layout and set of arguments
  std::uint64_t seed = 1;
};

struct Verdict {
  bool passed = false;
  std::string text;  ///< what was tried; or the first broken promise, then lines that show it
};

/// Holds a function to the ABI's contract, and to each trait that it claims.
Verdict verify(const FunctionPtr& function, const TestSettings& settings);

}  // namespace netprox::verification
