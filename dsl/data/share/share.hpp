#pragma once

#include <filesystem>
#include <netprox/graph.hpp>
#include <netprox/transport.hpp>
#include <span>
#include <string>
#include <vector>

#include "dsl/data/formats/read.hpp"

namespace netprox {

/// One node's file.
struct Site {
  Index node = 0;
  std::filesystem::path file;
  ReadOptions options = {};
  std::optional<Table> stand_in = {};  ///< taken in place of the file
};

struct ShareOptions {
  std::string key;
  bool standardize = false;
};

struct Summands {
  std::vector<Table> tables;  ///< one for each site, all with the joint table's shape and names
  std::vector<std::string> warnings;
};

/// Each site's summand of the joint table. `sites` are those of this rank's own nodes, ascending.
/// Every rank must call it, also one with no site; a fault is the same Error on all of them.
Summands share(std::span<const Site> sites, const ShareOptions& options, const Graph& graph,
               DataCache& cache, Transport& transport);

}  // namespace netprox
