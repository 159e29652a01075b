#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <netprox/options.hpp>
#include <netprox/problem.hpp>
#include <netprox/solution.hpp>
#include <netprox/transport.hpp>
#include <optional>
#include <string>
#include <vector>

namespace netprox {

/// How one term is evaluated at `count` nodes or edges.
struct TermRule {
  Source source;
  bool at_edges = false;
  std::size_t count = 0;
  std::string rule;
};

/// A variable or port of which so many edges keep a copy, and so send it in each round.
struct Crossing {
  std::string name;  ///< or words for one that rewriting made
  std::size_t entries = 0;
  std::size_t edges = 0;
};

/// What a problem compiled to, over all ranks.
struct Description {
  std::size_t unknowns = 0;     ///< entries of all variables and ports
  std::size_t slots = 0;        ///< entries of z
  std::vector<TermRule> rules;  ///< in source order
  /// For each vector that is whitened, its variables.
  std::vector<std::vector<std::string>> whitened;
  std::vector<Crossing> crossings = {};
  bool is_merged = false;  ///< see Merge; nothing then crosses an edge
};

/// A look at a run in progress, good only during the callback.
struct Progress {
  std::int64_t rounds = 0;
  double seconds = 0;
  Residuals residuals;
  /// Each costs a few rounds. If one rank calls one of them, all must.
  std::function<std::optional<double>()> objective;
  std::function<Values()> values;
};

struct Hooks {
  /// Called on every rank each 10 rounds, and at the last. With `plain` at tolerance 0 on several
  /// ranks the residuals are each rank's own. Returning false ends the run as `interrupted`.
  std::function<bool(const Progress&)> on_progress;
  /// Once true on any rank, the run ends as `interrupted`. A signal handler may set it.
  const std::atomic<bool>* interrupt = nullptr;
  /// Called on every rank at the same round, with its own part of the state.
  std::function<void(State)> on_checkpoint;
  double checkpoint_seconds = 60;
};

/// A compiled problem and the iterate of its run. On several ranks, all must make the same calls.
class Solver {
 public:
  /// Compiles. Throws Error for a problem or options that are not valid.
  explicit Solver(const Problem& problem, const Options& options = {},
                  Transport& transport = single_process());
  /// The same without a copy of the problem.
  explicit Solver(Problem&& problem, const Options& options = {},
                  Transport& transport = single_process());
  Solver(Solver&&) noexcept;
  Solver& operator=(Solver&&) noexcept;
  ~Solver();

  Description describe() const;

  /// Takes the run's memory and lays it out, which the first call below would otherwise do. Freeing
  /// the Problem before then lowers the peak.
  void prepare();

  /// Starts the next solve from `state`, in its coordinates; it may hold other ranks' places too.
  /// Returns false, changing nothing, where it is not a state of a problem with these sizes.
  [[nodiscard]] bool start_from(const State& state);

  /// Runs from z = 0, the given state, or the end of the last solve. Rounds count from 0.
  Solution solve(const Hooks& hooks = {});

  /// This rank's part of the state at the end of the last solve.
  State state() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace netprox
