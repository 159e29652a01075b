#pragma once

#include <cstdint>
#include <filesystem>
#include <netprox/load.hpp>
#include <netprox/solver.hpp>
#include <netprox/watch.hpp>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cli/run/solve.hpp"
#include "framework/io/outcome.hpp"

namespace netprox::cli {

/// What `solve` and a run of a batch do differently. The first four are called on every rank, in
/// step. The others must not wait for another rank, and may come from a second thread.
class Caller {
 public:
  Caller() = default;
  Caller(const Caller&) = delete;
  Caller& operator=(const Caller&) = delete;
  virtual ~Caller() = default;

  virtual const Registry& registry() = 0;
  virtual void loaded(const LoadedProblem& loaded) = 0;
  /// The chance for a warm start.
  virtual void compiled(Solver& solver, const Graph& graph,
                        const std::vector<int>& rank_of_node) = 0;
  virtual void solved(const Solution& solution) = 0;

  /// With `out`: the folder that this rank writes, if any, ready for results of `least_bytes`.
  virtual std::optional<std::filesystem::path> open_folder(
      std::span<const std::filesystem::path> inputs, std::uintmax_t least_bytes) = 0;
  virtual void show_progress(const std::string& text) = 0;
  virtual void warn(const std::string& warning) = 0;
  /// Each of these ends the run, and returns the exit status. `faults` are of failed writes.
  virtual int deliver(const Outcome& outcome, const std::vector<std::string>& faults) = 0;
  virtual int fail(const std::string& message, bool had_rounds) = 0;
};

/// Loads, compiles, iterates, saves and delivers. Whatever can be refused is refused before the
/// first round, by the same Error on every rank. Work that does not heed `watch` cannot be taken
/// back, so the result is then delivered from another thread, which ends the process.
int run_pipeline(const SolveRequest& request, Watch& watch, Transport& transport, Caller& caller);

}  // namespace netprox::cli
