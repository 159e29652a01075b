#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "dsl/data/share/joint_column.hpp"
#include "dsl/data/share/joint_table.hpp"

namespace netprox {

/// The file of one of this rank's nodes.
struct SiteFile {
  Table table;
  std::vector<std::size_t> cols;  ///< where its holding's columns stand in it
};

/// The `chosen` columns of a joint table, with the values of this rank's files. A number that
/// several of those hold becomes their mean. Every rank must call it, and a fault is the same Error
/// on all of them.
std::vector<ColumnPtr> gather_columns(const JointTable& layout, std::span<const Index> chosen,
                                      const std::map<Index, SiteFile>& files, HolderSets& sets,
                                      std::vector<std::string>& warnings, Transport& transport);

}  // namespace netprox
