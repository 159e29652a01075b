#pragma once

#include <array>
#include <vector>

#include "framework/runtime/policy/measures.hpp"
#include "framework/runtime/splitting/iteration.hpp"

namespace netprox {

struct VariableGroupMovement {
  double members = 0;
  Movement total;
  std::vector<Movement> entries;  ///< empty where the entries cannot have steps of their own
};

/// The parts of a Movement, in its order, for each of some slots or members.
using MovementColumns = std::array<double*, 4>;

/// Measures the movement since the anchor was set, after an observed round.
class MovementMeter {
 public:
  explicit MovementMeter(Iteration& iteration);

  /// Over all ranks.
  std::vector<VariableGroupMovement> measure(const Floors& floors);

  /// As of the last `measure`, added over the fields of a step group.
  MovementColumns of_slots(std::size_t batch, std::size_t group, Range range, Scratch& scratch);
  MovementColumns of_members(std::size_t batch, std::size_t group, Range range, Scratch& scratch);

 private:
  std::vector<double> sum_piece(const Piece& piece);

  Iteration& iteration_;
  Floors floors_;
  std::vector<std::vector<std::vector<double>>> members_;  ///< the columns of groups of vectors
};

}  // namespace netprox
