#pragma once

#include <cstddef>
#include <map>
#include <netprox/transport.hpp>
#include <string>
#include <vector>

#include "dsl/elaborate/scope/group.hpp"

namespace netprox::elaborate {

/// All that an edge may know of the nodes at its ends: their names' kinds, and their sizes.
class FarEnds {
 public:
  struct Name {
    Local::Kind kind = Local::Kind::data;
    std::size_t size = 0;  ///< 0 for data, whose size is private too
  };
  using Names = std::map<std::string, Name>;

  FarEnds() = default;
  /// Every rank must call this. It learns of its own nodes and of their neighbours.
  FarEnds(const std::vector<Group>& node_groups, const Graph& graph,
          const std::vector<int>& rank_of_node, Transport& transport);

  /// Nodes with the same names share one object.
  const Names& of(Index node) const { return kinds_[all_alike() ? 0 : kind_of_node_[node]]; }
  bool all_alike() const { return kinds_.size() == 1; }

 private:
  Index intern(const std::string& packed);
  void exchange(const Graph& graph, const std::vector<int>& rank_of_node, Transport& transport);

  std::vector<Names> kinds_;
  std::vector<std::string> packed_kinds_;
  std::map<std::string, Index> kind_by_packing_;
  std::vector<Index> kind_of_node_;
};

}  // namespace netprox::elaborate
