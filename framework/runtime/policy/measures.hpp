#pragma once

#include <vector>

// What the rules decide on. z-tilde and u are the first half-step's value and dual, and g is z-hat
// less z-tilde.

namespace netprox {

/// Sums over the slots. In the steps' metric a value's square is over its step, and a dual's times
/// it.
template <typename Number>
struct NormsOf {
  Number residual_sq{};     ///< g, in the metric
  Number primal_norm_sq{};  ///< z-tilde, likewise
  Number dual_norm_sq{};    ///< u
  Number primal_unit_sq{};  ///< the unit of z-tilde
  Number dual_unit_sq{};    ///< and that of u
  Number value_sq{};        ///< z-tilde, in its unit
  Number dual_sq{};         ///< u, in its unit
  Number gap_estimate{};    ///< |u g|: to first order, what g is worth in the objective
  Number gap_scale{};       ///< |u z-tilde|
};

using Norms = NormsOf<double>;

/// What any rank may wish at a look; after the look, whether one of them did.
struct Signals {
  bool failure = false;
  bool interrupt = false;
  bool time_is_up = false;
  bool checkpoint = false;
};

struct IterateStats {
  Norms norms;
  double slots = 0;
  Signals signals;
};

/// Of a value and of a dual, in the data's units.
struct Sizes {
  double value = 0;
  double dual = 0;
};

/// Those below which they count as 0.
using Floors = Sizes;

/// How far some slots have moved since the anchor was set, and where to, in the steps' metric.
struct Movement {
  double primal = 0;       ///< (change in z-hat)^2 / step
  double dual = 0;         ///< (change in u)^2 step
  double primal_size = 0;  ///< (z-hat^2 + floor^2) / step
  double dual_size = 0;    ///< (u^2 + floor^2) step

  /// The square of z-hat over step u.
  double balance() const { return primal_size / dual_size; }

  void add(const Movement& more) {
    primal += more.primal;
    dual += more.dual;
    primal_size += more.primal_size;
    dual_size += more.dual_size;
  }
};

/// A close look at the user's problem at the values that would be reported. It costs some rounds.
struct Audit {
  double objective = 0;
  double gross_cost = 0;   ///< the sum of the sizes of the objective's terms
  double gap_scale = 0;    ///< the sum of |u| (|z-tilde| + floor)
  double cost_scale = 0;   ///< the unit of cost, for each slot
  double split_error = 0;  ///< the objective, less the same with each term at its own prox's output
  double copy_error = 0;   ///< the change in the nodes' costs at their furthest copies
  double rounding_cost = 0;   ///< what the last digits of the values are worth; 0 where not asked
  double primal_cost = 0;     ///< what g may be worth in the objective
  double dual_cost = 0;       ///< what the dual residual may be worth in it
  double row_error = 0;       ///< the worst breach of a constraint's row, over what it is held to
  double entry_error = 0;     ///< the worst residual of one entry, over its value or its dual
  double block_residual = 0;  ///< of the worst factorisation
  double equality_error = 0;  ///< the worst breach of an equality at its own block's output
  double slots = 0;
};

}  // namespace netprox
