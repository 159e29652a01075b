#pragma once

#include <cstdint>
#include <filesystem>
#include <netprox/solver.hpp>
#include <string>
#include <vector>

#include "framework/io/files.hpp"
#include "framework/io/state_format.hpp"

// States in folders. Every rank must make each call, and a fault is the same Error on all.
namespace netprox {

/// The contents of a state.bin, stamped now. It refers to both arguments.
Contents whole_state(const Graph& graph, const State& state);

/// Throws Error, naming `source`, unless `state` and its `network` checksum are of this problem.
void start_from_state(Solver& solver, const Graph& graph, const State& state, std::uint64_t network,
                      const std::string& source);

/// Gathers the ranks' states into FOLDER/state.bin on rank 0.
void save_whole_state(const std::filesystem::path& folder, const Graph& graph, State own,
                      Transport& transport);

/// Each rank writes FOLDER/rank-K/state-STAMP.bin, and removes its older ones only once all have
/// done so: a kill at any moment leaves a whole checkpoint.
void save_state_parts(const std::filesystem::path& folder, const Graph& graph, const State& own,
                      Transport& transport);

/// The newest checkpoint in a folder of which every part is in sight of some rank.
class Checkpoint {
 public:
  /// `path` is a folder of results, or a state file.
  Checkpoint(const std::filesystem::path& path, Transport& transport);

  /// Throws Error where the state is damaged, or is that of a problem with another network or other
  /// sizes.
  void start(Solver& solver, const Graph& graph, const std::vector<int>& rank_of_node) const;

  struct Part {
    StateLabel label;
    int reader = 0;
    std::string file;
  };
  const std::vector<Part>& parts() const { return parts_; }

 private:
  std::string path_;
  Transport* transport_;
  std::vector<Part> parts_;
};

}  // namespace netprox
