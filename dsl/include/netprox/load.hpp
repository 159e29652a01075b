#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <netprox/memory_file.hpp>
#include <netprox/options.hpp>
#include <netprox/param.hpp>
#include <netprox/problem.hpp>
#include <netprox/registry.hpp>
#include <netprox/transport.hpp>
#include <string>
#include <vector>

namespace netprox {

/// Data files already read, for loads to share. Threads may share it too.
class DataCache;
std::shared_ptr<DataCache> make_data_cache();

struct LoadSettings {
  /// New values of params, as typed: a number, `true`, `false`, or else text.
  std::map<std::string, std::string> params;
  bool allow_file_plugins = true;
  std::shared_ptr<DataCache> cache;  ///< optional
  std::string place_column;          ///< the column of the node table that gives each node's rank
  std::string weight_column;         ///< or the one that gives its share of the work
  /// Stand-ins for what `read`, `share` and `joint` would open, by the name in the problem.
  std::map<std::string, memory::File> files = {};
};

struct Position {
  double x = 0;
  double y = 0;
};

/// What joint tables make pass between sites, in plain words. Empty for a file with none.
struct Disclosure {
  struct Site {
    std::vector<std::string> holds;
    std::vector<std::string>
        sends;  ///< to a neighbour, besides its copies of the network's variables
  };

  std::map<Index, Site> sites;
  std::vector<std::string> to_all;
};

struct LoadedProblem {
  Problem problem;
  Options options;  ///< the defaults, changed by the file's `solve` block
  std::vector<std::string> warnings;
  /// Every file that this rank read: the problem file, its data and its own plugins.
  std::vector<std::filesystem::path> inputs;
  /// Where to draw each node: from coordinates in the node table, or a grid's layout. Or empty.
  std::vector<Position> positions;
  Disclosure disclosure = {};
  std::vector<Param> params = {};  ///< in the file's order
};

/// Reads a problem file. A fault throws Error with the whole message, "FILE:LINE:COLUMN: error: "
/// first; on several ranks all throw the same one, the first in node order.
LoadedProblem load_file(const std::filesystem::path& file, const Registry& registry,
                        const LoadSettings& settings = {}, Transport& transport = single_process());

/// The same for text in memory; messages and relative paths take it to be in `file`.
LoadedProblem load_text(const std::string& text, const std::filesystem::path& file,
                        const Registry& registry, const LoadSettings& settings = {},
                        Transport& transport = single_process());

}  // namespace netprox
