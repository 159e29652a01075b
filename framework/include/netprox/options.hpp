#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string_view>

namespace netprox {

enum class Method : std::uint8_t {
  automatic,  ///< scaled, restarted and accelerated, with learnt steps
  plain,      ///< Douglas-Rachford with a fixed step and relaxation
};

/// What may be added up over the network to choose coordinates. Only the rounds depend on it.
enum class Scaling : std::uint8_t {
  full,      ///< also the Gram matrices of vectors that the nodes agree on
  diagonal,  ///< the sizes of each column's coefficients and constants
  none,
};

std::string_view name_of(Scaling scaling);
/// None for a word that is not `full`, `diagonal` or `none`.
std::optional<Scaling> scaling_named(std::string_view name);

/// Whether one process may join the linear parts of all places in one factorisation. A round is
/// then no longer an exchange between neighbours.
enum class Merge : std::uint8_t {
  automatic,  ///< on over 100 nodes, where the counted work says that it pays
  never,
  always,  ///< on any graph, where the factor fits in memory and is accurate
};

std::string_view name_of(Merge merge);
/// None for a word that is not `auto`, `never` or `always`.
std::optional<Merge> merge_named(std::string_view name);

struct Options {
  Method method = Method::automatic;
  double tol = 1e-6;  ///< relative; at 0 only a limit ends the run
  std::int64_t max_rounds = 200'000;
  double time_limit = std::numeric_limits<double>::infinity();  ///< seconds
  double step = 1;        ///< the step of `plain`; a factor on the first ones of `automatic`
  double relax = 1;       ///< in (0, 2); `plain` only
  int threads = 0;        ///< 0: one for each core
  bool lift_all = false;  ///< lift even the terms that have an exact rule, as a cross-check
  Scaling scaling = Scaling::full;
  Merge merge = Merge::automatic;

  /// Throws Error, naming the option, for a value out of range.
  void check() const;
};

}  // namespace netprox
