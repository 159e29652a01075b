#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "cli/batch/sweep.hpp"

namespace netprox::cli {

struct Run {
  std::filesystem::path file;
  std::vector<std::string> values;  ///< one for each of Plan::params; "" keeps the file's own
  std::string folder;  ///< below the batch's; it depends on the file and the values, not the order
};

/// Consecutive runs, each of which starts from the one before.
struct Chain {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// What a batch runs.
struct Plan {
  std::vector<std::string> params;
  std::vector<Run> runs;
  /// The rows of the last sweep that has several: so many consecutive runs differ in it alone.
  std::size_t path_length = 1;

  std::map<std::string, std::string> params_of(const Run& run) const;
  /// "housing.prox lambda=0.5"
  std::string name_of(const Run& run) const;
};

/// Every file with every row of every sweep, the last sweep changing fastest.
/// Throws Error for a param that is swept twice, or too many runs.
Plan make_plan(const std::vector<std::filesystem::path>& files, const std::vector<Sweep>& sweeps);

/// A chain for each path. Where that would leave one of `workers` idle, each path is cut into as
/// few nearly equal chains as give them all one.
std::vector<Chain> make_chains(std::size_t runs, std::size_t path_length, std::size_t workers);

}  // namespace netprox::cli
