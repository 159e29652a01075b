#pragma once

#include <netprox/load.hpp>

#include "dsl/data/share/joint_column.hpp"

namespace netprox::elaborate {

/// What a file's joint tables have in common. It is the same on every rank.
struct JointRecords {
  HolderSets sets;
  std::size_t deliveries = 0;
  // In plain words: what each site holds, what it sends to a neighbour, and what all sites learn.
  std::map<Index, std::set<std::string>> held;
  std::map<Index, std::set<std::string>> sent;
  std::set<std::string> to_all;

  void disclose_statistics() {
    to_all.insert("sums of columns, or of their squares, over all sites");
  }
  Disclosure disclosure() const;
};

}  // namespace netprox::elaborate
