#pragma once

#include <span>
#include <vector>

#include "framework/compile/program.hpp"

namespace netprox {

/// Finds the variables of a node or an edge in a program.
class PlaceIndex {
 public:
  static constexpr Index unused = ~Index{0};

  explicit PlaceIndex(const Program& program);

  struct Location {
    const TermTable* term_table = nullptr;
    std::size_t member = 0;
  };
  Location find(bool is_edge, Index place) const { return (is_edge ? edges_ : nodes_)[place]; }
  /// Whether sums on this rank count the place.
  bool counts(bool is_edge, Index place) const {
    return find(is_edge, place).term_table->places.reach != Reach::replica;
  }

  /// For each entry of the place's shape, that of x; `unused` at an edge where no term has it.
  std::vector<Index> entries(bool is_edge, Index place) const;
  /// The same from an array that is laid out as x, with 0 for the unused.
  std::vector<double> read(bool is_edge, Index place, const double* values) const;

 private:
  const Program& program_;
  std::vector<Location> nodes_, edges_;
};

/// Calls visit(shape, whether it is of edges) for those that have members.
template <typename SomeProblem, typename Visit>
void for_shapes(SomeProblem& problem, const Visit& visit) {
  for (const bool at_edges : {false, true}) {
    for (auto& shape : at_edges ? problem.edge_shapes : problem.node_shapes) {
      if (!shape.members.empty()) {
        visit(shape, at_edges);
      }
    }
  }
}

}  // namespace netprox
