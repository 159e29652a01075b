// What every plugin promises. Each call is one random trial, which throws Fault on a breach.
#pragma once

#include <span>

#include "framework/verify/arithmetic.hpp"
#include "framework/verify/rng.hpp"

namespace netprox::verification {

struct Trial {
  const TestCase& test_case;
  std::span<const TestCase> all;  ///< every test case of the function
  Rng& rng;
  std::size_t reach;  ///< points and steps are within about this many powers of ten of `scale`
  double scale = 1;

  bool is_far() const { return scale != 1; }
  Numbers point() const { return rng.point(test_case.size(), scale * rng.magnitude(reach)); }
  Numbers steps(std::size_t count) const {
    return moved(Numbers(count), scale, rng.steps(count, reach));
  }
  Numbers step() const { return steps(1); }
};

// optimality.cpp
void try_extremes(const Trial& trial);
void try_minimum(const Trial& trial);
void try_minimum_with_step_per_entry(const Trial& trial);
void try_firmness(const Trial& trial);

// landmarks.cpp
void try_minimum_in_decade(const Trial& trial);
void try_minimum_near_argument(const Trial& trial);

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
