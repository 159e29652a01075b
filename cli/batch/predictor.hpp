#pragma once

#include <netprox/solution.hpp>
#include <optional>

#include "cli/batch/plan.hpp"

// The secant predictor of numerical continuation. The answers of a lasso, and of any linear or
// quadratic program, are piecewise linear in a weight or a bound, so between kinks it is exact.
namespace netprox::cli {

/// The solved runs that come last before one of a chain; either may be missing.
struct Predecessors {
  const Run* last = nullptr;
  const Run* second_last = nullptr;
};

/// The move to `next` as a multiple of the move before it. None unless both are moves of one
/// numeric param in one direction, of like length.
std::optional<double> secant_reach(const Predecessors& before, const Run& next);

/// Moves the values and duals of `last` on by `reach` times their change since `second_last`. It
/// stays as it is where the two have other slots or coordinates.
void extrapolate(State& last, const State& second_last, double reach);

}  // namespace netprox::cli
