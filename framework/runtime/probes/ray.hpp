#pragma once

#include <optional>

#include "framework/runtime/probes/survey.hpp"

namespace netprox {

/// The search for a direction of recession. It minimises the sum of the terms' recession functions
/// and a squared distance, which always has an answer: the steepest endless descent.
class Ray {
 public:
  explicit Ray(const Survey& survey);

  /// Of the same variables as the user's. The distance is from a short move the way that `runaway`
  /// has gone, since a cost may fall too slowly to have a slope. Every rank must call it.
  Problem problem(Iteration& runaway) const;

  struct Finding {
    bool has_infimum = false;  ///< along a ray the cost falls, but not without end
    std::optional<Evidence> evidence;
  };
  /// Checks a point of that problem against the user's terms. Every rank must call it.
  Finding examine(const Program& program, const double* direction) const;

 private:
  struct Part {
    const Shape* shape;
    bool at_edges;
    const Term* term;
    std::optional<Affine> must_be_0;  ///< of an equality, a linear set or a quadratic
  };
  class Direction;
  struct Descent;

  static void add_member(const Part& part, std::size_t member, const std::vector<double>& d,
                         Descent& descent);
  Evidence evidence_of(const Direction& direction, const Program& program) const;

  const Survey& survey_;
  std::vector<Part> parts_;
};

}  // namespace netprox
