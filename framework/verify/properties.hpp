// What every plugin promises. Each call is one random trial, which throws Fault on a breach.
#pragma once

#include <span>

#include "framework/verify/dice.hpp"

namespace netprox::verification {

struct Trial {
  const Subject& subject;
  std::span<const Subject> all;  ///< every subject of the function
  Dice& dice;
  std::size_t reach;  ///< points and steps are within about this many powers of ten of 1

  Numbers point() const { return dice.point(subject.size(), dice.magnitude(reach)); }
  Numbers step() const { return dice.steps(1, reach); }
};

// optimality.cpp
void try_extremes(const Trial& trial);
void try_minimum(const Trial& trial);
void try_minimum_with_step_per_entry(const Trial& trial);
void try_firmness(const Trial& trial);

// agreement.cpp
void try_batch(const Trial& trial);
void try_threads(const Trial& trial);

// traits.cpp
void try_set(const Trial& trial);
void try_separable(const Trial& trial);
void try_rotation(const Trial& trial);
void try_equalities(const Trial& trial);
void try_quadratic(const Trial& trial);

// composition.cpp
void try_sign(const Trial& trial);
void try_monotony(const Trial& trial);
void try_slopes(const Trial& trial);
void try_epigraph(const Trial& trial);

}  // namespace netprox::verification
