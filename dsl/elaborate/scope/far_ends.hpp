#pragma once

#include <cstddef>
#include <map>
#include <netprox/transport.hpp>
#include <string>
#include <vector>

#include "dsl/elaborate/scope/group.hpp"

namespace netprox::elaborate {

/// All that a place may know of those next to it: their names' kinds, and their variables' forms.
class FarEnds {
 public:
  using Name = Local::Form;
  using Names = std::map<std::string, Name>;

  FarEnds() = default;
  /// Of this rank's own nodes, or edges, which are among `count`.
  FarEnds(const std::vector<const Group*>& groups, std::size_t count);
  /// Learns of the nodes' neighbours too. Every rank must call this.
  void exchange(const Graph& graph, const std::vector<int>& rank_of_node, Transport& transport);

  /// Nodes with the same names share one object.
  const Names& of(Index node) const {
    static const Names none;
    return kinds_.empty() ? none : kinds_[all_alike() ? 0 : kind_of_node_[node]];
  }
  bool all_alike() const { return kinds_.size() <= 1; }

 private:
  Index intern(const std::string& packed);

  std::vector<Names> kinds_;
  std::vector<std::string> packed_kinds_;
  std::map<std::string, Index> kind_by_packing_;
  std::vector<Index> kind_of_node_;
};

}  // namespace netprox::elaborate
