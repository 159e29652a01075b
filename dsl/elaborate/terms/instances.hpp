#pragma once

#include "dsl/elaborate/scope/context.hpp"

/// Many values of one function as one term, so that its plugin takes them in one batch.
namespace netprox::elaborate {

struct Instances {
  Cost call;  ///< its argument holds them one after another, and so may each parameter
  InstanceSizes sizes;

  std::size_t count() const { return call.argument.map.rows() / call.size(); }
  bool share_parameters() const;
};

/// Sorts the places in `columns` that hold functions' atoms into lists that can be one term: those
/// written at one place, with the same sizes.
std::vector<std::vector<Index>> alike_atoms(const std::vector<Index>& columns, const Group& group);

/// The instances of these columns, which must be alike.
Instances instances_at(const std::vector<Index>& columns, const Group& group);

/// One instance, with no weight.
Instances only_instance(Cost call);

/// Their sum with a weight for each, or one for all: as one cost, but for what the compiler folds.
Costs weighted_sum(Instances instances, const Numbers& weights, DerivedFunctions& derived);

}  // namespace netprox::elaborate
