#pragma once

#include <cstddef>
#include <map>
#include <netprox/problem.hpp>
#include <vector>

// Free column substitution, as in the presolve of linear programs. An entry of the network's
// variables that only ties use can meet one of them, whatever the others are. So that tie is left
// out, and gives the entry once the others are known.
//
// This is the intercept of a regression on centred columns. Its tie has the columns' means, and for
// a timestamp those would turn the last digits of a coefficient into the first of a prediction.

namespace netprox {

/// An entry of the network's shape is the offset plus these multiples of others.
struct Substitution {
  std::size_t entry = 0;
  std::map<std::size_t, double> factors;
  double offset = 0;

  /// Without the offset, as for a direction.
  double change(const std::vector<double>& x) const;
};

/// What substitution has done to a problem.
struct Substituted {
  std::vector<Substitution> entries;  ///< in the order in which they are worked out
  std::vector<Source> ties;
  /// What is not in force at present. Maps go by their shape's first node and their term's place.
  std::vector<Substitution> idle_entries;
  std::map<std::pair<Index, std::size_t>, Affine> idle_maps;

  /// Undoes it in the rewritten problem, or does it again. A state that was saved with the ties in
  /// place may have other slots.
  void toggle(Problem& problem);
};

}  // namespace netprox
