#pragma once

#include <netprox/problem.hpp>
#include <vector>

namespace netprox {

/// Finds the cell of a node that an edge's variable stands for.
class NodeDirectory {
 public:
  struct Location {
    std::size_t shape = 0;
    std::size_t member = 0;
    std::size_t cell = 0;
  };

  /// The shapes must outlive the directory.
  NodeDirectory(const Graph& graph, std::vector<const Shape*> shapes);

  std::size_t member(Index node) const { return member_[node]; }

  /// Calls visit(member, location) for each of `edges`, or of any places for a variable of the
  /// network, which the first node holds. Throws Error where a node does not have the variable.
  template <typename Visit>
  void for_ends(const std::vector<Index>& edges, const Variable& variable,
                const Visit& visit) const {
    std::vector<Index> first_cell(shapes_.size(), unknown);
    for (std::size_t m = 0; m < edges.size(); ++m) {
      const Index node = variable.owner == Variable::Owner::network ? 0
                         : variable.owner == Variable::Owner::from  ? graph_.edges()[edges[m]].from
                                                                    : graph_.edges()[edges[m]].to;
      const Index shape = shape_[node];
      if (shape == unknown || first_cell[shape] == unknown) {
        const Index cell = find_cell(node, variable);
        first_cell[shape] = cell;
      }
      const std::size_t position = variable.is_port ? graph_.position(node, edges[m]) : 0;
      visit(m, Location{shape, member_[node], first_cell[shape] + position});
    }
  }

 private:
  static constexpr Index unknown = ~Index{0};

  Index find_cell(Index node, const Variable& variable) const;

  const Graph& graph_;
  std::vector<const Shape*> shapes_;
  std::vector<Index> shape_;
  std::vector<Index> member_;
};

}  // namespace netprox
