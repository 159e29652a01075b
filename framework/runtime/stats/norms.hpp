#pragma once

#include <array>
#include <span>
#include <vector>

#include "framework/runtime/splitting/iteration.hpp"

namespace netprox {

/// Sums over some slots after an observed round; x stands for z-tilde.
template <typename Number>
struct NormsOf {
  Number gap{};            ///< g^2
  Number value{};          ///< x^2
  Number dual_gap{};       ///< (g / step)^2
  Number dual{};           ///< u^2
  Number metric_gap{};     ///< g^2 / step
  Number metric_value{};   ///< x^2 / step
  Number metric_dual{};    ///< u^2 step
  Number gap_cost{};       ///< u g: to first order, what the gap is worth in the objective
  Number dual_gap_cost{};  ///< x g / step
};

using Norms = NormsOf<double>;

/// What any rank may wish at a look; after the look, whether one of them did.
struct Signals {
  bool failure = false;
  bool interrupt = false;
  bool time_is_up = false;
  bool checkpoint = false;

  bool end_the_run() const { return failure || interrupt || time_is_up; }
};

struct Look {
  std::vector<Norms> families;
  Norms total;
  Signals signals;
};

/// Takes the sums in an order that does not depend on the number of threads.
class Observer {
 public:
  /// Unless `across_ranks`, a look sees this rank alone.
  Observer(Iteration& iteration, bool across_ranks);

  const Look& look(Signals own);

 private:
  Iteration& iteration_;
  bool across_ranks_;
  std::vector<std::size_t> first_partial_;  ///< for each piece; it has one for each step group
  std::vector<Norms> partials_;
  std::vector<double> message_;
  Look look_;
};

}  // namespace netprox
