#pragma once

#include <netprox/problem.hpp>
#include <netprox/solution.hpp>

#include "framework/rewrite/records.hpp"

namespace netprox {

/// Works out a report and adds it to the values. Every rank must call it.
void add_report(const Report& report, const std::vector<int>& rank_of_node, Values& values,
                Transport& transport);

/// The results of all ranks' places as one. A rank sends a single sum or maximum for all its
/// places; only a list keeps them apart. Every rank must call it.
Global reduce(Report::Reduction reduction, const std::vector<Addition>& results,
              Transport& transport);

/// One member of a term as its plugin takes it: an instance for each run of rows as long as its
/// parts.
class InstanceBatch {
 public:
  InstanceBatch(const Term& term, std::size_t member);
  const netprox_batch& get() const { return batch_; }

 private:
  std::vector<netprox_argument> arguments_;
  netprox_batch batch_{};
};

}  // namespace netprox
