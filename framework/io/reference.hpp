#pragma once

#include <filesystem>
#include <netprox/problem.hpp>
#include <netprox/solution.hpp>
#include <netprox/transport.hpp>
#include <string>
#include <unordered_map>

#include "framework/io/solution_reader.hpp"

namespace netprox {

/// Another run's answer, to measure this one's against. Nodes are matched by id and variables by
/// name; an answer with a single node stands for every node.
class Reference {
 public:
  /// Reads a solution.json, or the one in a folder, on rank 0. Every rank must call it.
  Reference(const std::filesystem::path& path, Transport& transport);

  /// Throws Error on all ranks unless the problem's node variables can be compared with it.
  void require_fit(const Problem& problem, Transport& transport) const;

  /// The largest ||x_i - r_i|| / ||r_i|| over the nodes held; where r_i = 0, the plain distance.
  double worst_error(const Values& values) const;

 private:
  const NodeValues* find(const std::string& id) const;
  std::size_t count_matches(const Problem& problem) const;

  std::string file_;
  std::unordered_map<std::string, NodeValues> nodes_;
};

}  // namespace netprox
