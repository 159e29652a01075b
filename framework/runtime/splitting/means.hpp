#pragma once

#include <optional>
#include <vector>

#include "framework/blocks/block.hpp"
#include "framework/runtime/splitting/slot_store.hpp"

namespace netprox {

/// Where the second half-step starts: each entry at the mean of its copies' 2 z-tilde - z, weighted
/// by 1 / step, and with the step 1 / (the sum of those weights).
class Means {
 public:
  Means(const Program& program, const Steps& steps, SlotStore& store);

  /// Makes room for the steps as they are now laid out.
  void resize_steps();
  /// Must come before `mean` and `weigh` whenever the store has changed its form.
  void follow_store();

  /// Works out the entries' steps while the slots' `scaled_reflection` holds 1 / step. Gives them
  /// as an operand.
  Operand weigh(std::size_t batch, std::size_t field, Range range);
  /// An operand that lacks only its `out`.
  Operand mean(std::size_t batch, std::size_t field, Range range, Scratch& scratch) const;

 private:
  /// An antisymmetric copy's scaled reflection leaves out base / step. So the mean lacks the base,
  /// times the `share` of such copies in the weights.
  struct Column {
    StepColumn steps;
    std::vector<double> shares;  ///< laid out as the steps; empty where all copies are of one kind
    std::optional<CopySums> in_full, when_antisymmetric, of_full_copies;
  };

  template <typename Visit>
  void for_columns(const Visit& visit);

  const Program& program_;
  const Steps& steps_;
  SlotStore& store_;
  std::vector<std::vector<Column>> columns_;  ///< of each field of each batch
};

}  // namespace netprox
