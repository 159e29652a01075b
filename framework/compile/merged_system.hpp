#pragma once

#include <optional>
#include <vector>

#include "framework/compile/program.hpp"
#include "framework/linalg/saddle_pattern.hpp"

namespace netprox {

/// The quadratic and the equalities of all places as one system, as OSQP and SCS have it:
///
///   [H  C'] [x]   [right of the unknowns]
///   [C  -S] [y] = [right of the rows    ].
///
/// All is in the order of the pattern's pivots. The slots add their parts to H, S and the right.
struct MergedSystem {
  /// An entry of x as gain * (the solution at a pivot) + offset.
  struct Recipe {
    Index entry = 0;
    Index pivot = 0;  ///< one past the last for a constant
    double gain = 0;
    double offset = 0;
  };
  /// A slot that copies a multiple of one unknown.
  struct NarrowSlot : Recipe {
    Index slot = 0;
  };
  /// A slot that copies a whole row, whose inverse weight is its step.
  struct WideSlot {
    Index entry = 0;
    Index pivot = 0;
    Index slot = 0;
  };

  /// Where the pivots of one domain meet the slots and the entries.
  struct Terminals {
    std::vector<NarrowSlot> narrow;
    std::vector<WideSlot> wide;
    std::vector<Recipe> uncopied;  ///< the other entries that some term uses
  };

  SaddlePattern pattern;
  std::vector<double> entries;   ///< of C
  std::vector<double> diagonal;  ///< the curvatures, and the inverse weights negated
  std::vector<double> right;
  std::vector<Index> entry_of_pivot;  ///< one that has the unknown's unit; `of_a_row` for a row
  std::vector<Terminals> terminals;   ///< for each domain of the pattern
  /// For each merged batch that reports multipliers, the pivots of its members' equalities.
  std::vector<std::vector<Index>> pivots_of_equalities;

  static constexpr Index of_a_row = ~Index{0};
};

/// None where the factor would pass a limit, or where ties and fixed values contradict a row.
std::optional<MergedSystem> merge_forms(const Program& program, const FactorLimits& limits);

}  // namespace netprox
