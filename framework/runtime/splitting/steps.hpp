#pragma once

#include <vector>

#include "framework/blocks/scratch.hpp"
#include "framework/compile/program.hpp"
#include "framework/runtime/kernels/slots.hpp"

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

/// The fields of one batch that are of one family, such as both ends of an edge, share their steps.
struct StepGroup {
  Index family = 0;
  std::vector<std::size_t> fields;
  StepColumn steps;
};

/// The step of every slot.
class Steps {
 public:
  Steps(const Program& program, double step);

  /// Gives every slot this step.
  void reset(double step);
  void scale(double factor) { scale(std::vector(typical.size(), factor)); }
  void scale(const std::vector<double>& factor_of_family);
  /// Lets each entry of the family's vectors have a step of its own.
  void spread(Index family);
  bool is_spread(Index family) const { return typical[family].size() > 1; }

  const StepColumn& of_field(std::size_t batch, std::size_t field) const {
    return groups[batch][group_of_field_[batch][field]].steps;
  }

  std::vector<std::vector<StepGroup>> groups;  ///< for each batch of the first half-step
  /// For each family, the step that its members' own are drawn to: one, or one for each entry.
  std::vector<std::vector<double>> typical;

 private:
  const Program* program_;
  std::vector<std::vector<std::size_t>> group_of_field_;
};

}  // namespace netprox
