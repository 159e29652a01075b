#pragma once

#include <vector>

#include "framework/compile/program.hpp"

namespace netprox {

/// The sizes that the data suggests. They change with the user's units just as the answer does, so
/// a run that is stated in them does not depend on those.
struct Units {
  std::vector<double> of_entries;  ///< of x, those that other ranks own too
  double cost = 1;                 ///< of one row of one term
  /// Where the problem falls into separate parts, the factor that would bring the costs of each
  /// entry's part to that unit. It changes no answer, and lets a small part count as a large one
  /// does.
  std::vector<double> weights = {};
  /// Where an entry's own costs are slight beside its part's, their share. Its dual then counts as
  /// 0 only below that share of the usual floor. Like the weights, it is empty where it would be
  /// all 1.
  std::vector<double> shares = {};
  bool are_even = true;    ///< whether each variable has the same at all places
  bool are_shared = true;  ///< whether all ranks agree on them

  double weight_at(std::size_t entry) const { return weights.empty() ? 1 : weights[entry]; }
  double share_at(std::size_t entry) const { return shares.empty() ? 1 : shares[entry]; }
  double of_dual(std::size_t entry) const { return cost / (weight_at(entry) * of_entries[entry]); }
};

/// By equilibration. Every rank must call it.
Units units_from_data(const Program& program, Transport& transport);

/// The same from this rank's data alone, with no message. They serve the verdict, but not the
/// steps, on which the two ranks of a cut edge must agree.
Units units_from_own_data(const Program& program);

/// All 1.
Units plain_units(const Program& program);

}  // namespace netprox
