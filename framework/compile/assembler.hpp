#pragma once

#include <vector>

#include "framework/compile/layout.hpp"
#include "framework/compile/plan.hpp"

namespace netprox {

/// Slots of an edge that are still to be linked to a variable of one of its ends.
struct EndSlots {
  Layout::Handle slots;
  Variable variable;
  std::size_t offset = 0;
};

/// Adds a node plan's batches and term tables to the program. `is_copied` says for each cell
/// whether an edge copies all of it. Returns each cell's column.
std::vector<std::size_t> assemble_nodes(const Plan& plan, const Places& places,
                                        std::vector<bool> is_copied, Layout& layout,
                                        Program& program);

/// The same for an edge plan.
std::vector<EndSlots> assemble_edges(const Plan& plan, const Places& places, Layout& layout,
                                     Program& program);

/// The same for a plan of either kind whose forms are to be merged. Adds the merged fields that
/// stand for another place's variables to `borrowed`, and returns the columns of its own cells.
std::vector<std::size_t> assemble_merged(const Plan& plan, const Places& places,
                                         std::vector<EndSlots>& borrowed, Layout& layout,
                                         Program& program);

}  // namespace netprox
