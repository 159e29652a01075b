#pragma once

#include <cstdint>
#include <limits>

namespace netprox {

enum class Method : std::uint8_t {
  automatic,  ///< Halpern iteration with restarts and learnt steps
  plain,      ///< Douglas-Rachford with a fixed step and relaxation
};

struct Options {
  Method method = Method::automatic;
  double tol = 1e-6;  ///< relative; at 0 only a limit ends the run
  std::int64_t max_rounds = 200'000;
  double time_limit = std::numeric_limits<double>::infinity();  ///< seconds
  double step = 1;        ///< the step of `plain`, and the first one of `automatic`
  double relax = 1;       ///< in (0, 2); `plain` only
  int threads = 0;        ///< 0: one for each core
  bool lift_all = false;  ///< lift even the terms that have an exact rule, as a cross-check

  /// Throws Error, naming the option, for a value out of range.
  void check() const;
};

}  // namespace netprox
