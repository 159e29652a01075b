#pragma once

#include "framework/verify/rng.hpp"

namespace netprox::verification {

/// x = prox(v, steps), which no rival may beat at value + distance. Each check throws Fault.
class Contest {
 public:
  /// What is put down to arithmetic, and not held against the function.
  enum class Doubt : std::uint8_t {
    rounding,  ///< for plain numbers
    wide,      ///< also overflow, cancellation and a domain's own tolerance: at any scale or edge
  };

  Contest(const TestCase& test_case, Numbers v, Numbers steps, Doubt doubt = Doubt::rounding);

  void require_finite_value() const;
  /// Rivals are near x along the axes and in random directions, some within `width`. Since a domain
  /// may be thin, they are also other outputs of the prox, and points on the way to those.
  void challenge_all(Rng& rng, double width = 0) const;

 private:
  void challenge(const Numbers& rival) const;
  bool is_excused(const Numbers& rival, double gain) const;
  bool is_well_outside_domain() const;

  double step(std::size_t entry) const { return steps_[steps_.size() == 1 ? 0 : entry]; }
  std::string claim() const;
  std::string total(const Numbers& x) const;
  std::string hint() const;

  const TestCase& test_case_;
  Numbers v_;
  Numbers steps_;
  Doubt doubt_;
  Numbers x_;
  double value_;
};

}  // namespace netprox::verification
