#pragma once

#include <optional>

#include "framework/runtime/probes/survey.hpp"

namespace netprox {

/// The search for Farkas's certificate. It minimises the sum of the constraints' squared breaches,
/// which always has an answer. There the breaches are multipliers y with A' y = 0.
class Conflict {
 public:
  explicit Conflict(const Survey& survey);

  /// Of the same variables as the user's.
  Problem problem() const;

  struct Finding {
    bool is_feasible = false;
    std::optional<Evidence> evidence;
  };
  /// Checks a point of that problem against the user's constraints. Every rank must call it.
  Finding examine(const Program& program, const double* x) const;

 private:
  /// An equality, a set, or the domain of a cost, at the members of one shape.
  struct Constraint {
    const Shape* shape;
    bool at_edges;
    const Term* term;
    bool is_linear;  ///< then its rows must be 0
    bool by_row;
    Affine rows;
    Constants units;  ///< of each row; alike unless `by_row`
  };
  struct Breach;
  struct Check;

  void add(const Shape& shape, bool at_edges, const Term& term);
  std::vector<Breach> breaches_at(const PlaceIndex& index, const double* x) const;
  Check check(const std::vector<Breach>& breaches, double least, const Program& program) const;
  Evidence evidence_of(const std::vector<Breach>& breaches, double least) const;

  const Survey& survey_;
  std::vector<Constraint> constraints_;
};

}  // namespace netprox
