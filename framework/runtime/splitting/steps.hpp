#pragma once

#include <vector>

#include "framework/compile/program.hpp"
#include "framework/runtime/kernels/slots.hpp"
#include "framework/scaling/units.hpp"
#include "framework/support/scratch.hpp"

namespace netprox {

/// One step for each member of a batch, or one for each entry of each member.
struct StepColumn {
  std::size_t size = 0;  ///< entries of a member
  bool per_entry = false;
  std::vector<double> values;

  std::size_t stride() const { return per_entry ? size : 1; }
  double* from(std::size_t member) { return values.data() + member * stride(); }
  const double* from(std::size_t member) const { return values.data() + member * stride(); }
  double at(std::size_t member, std::size_t k) const { return from(member)[per_entry ? k : 0]; }
  SlotRange over(Range range) const { return {range, size, from(range.first), per_entry}; }
  const double* for_each_entry(Range range, Scratch& scratch) const;
};

/// Fields of one batch that share their steps: the two ends of a difference, or else one field.
struct StepGroup {
  Index variable_group = 0;
  std::vector<std::size_t> fields;
  StepColumn steps;
};

/// The step of every slot.
class Steps {
 public:
  explicit Steps(const Program& program);

  /// Gives every slot this step.
  void reset(double step);
  /// Gives each slot `factor` times its unit over its dual's. Every rank must call it.
  void start(const Units& units, double factor, Transport& transport);
  /// Lets each entry of the variable group's vectors have a step of its own.
  void spread(Index variable_group);
  bool is_spread(Index variable_group) const { return is_spread_[variable_group]; }

  const StepColumn& of_field(std::size_t batch, std::size_t field) const {
    return groups[batch][group_of_field_[batch][field]].steps;
  }

  std::vector<std::vector<StepGroup>> groups;  ///< for each batch of the first half-step

 private:
  void spread_uneven_variable_groups(const Units& units, Transport& transport);

  const Program* program_;
  std::vector<bool> is_spread_;
  std::vector<std::vector<std::size_t>> group_of_field_;
};

}  // namespace netprox
