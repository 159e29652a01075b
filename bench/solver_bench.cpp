// The stages of a solve on the grids A, B and C, and a round beside the hand-fused loops'.
#include <benchmark/benchmark.h>

#include <chrono>
#include <cmath>
#include <fstream>
#include <netprox/solver.hpp>
#include <sstream>

#include "bench/fused_loop.hpp"
#include "bench/grid_case.hpp"
#include "dsl/syntax/parser.hpp"

namespace netprox::bench {
namespace {

constexpr int timed_rounds = 200;

struct GridWorkload {
  const char* name;
  std::size_t side;
  std::size_t columns;
  double weight;
  double fused_step;

  GridCase make() const { return {name, side, columns, weight}; }
};

constexpr GridWorkload case_a{"A", 256, 1, 0.5, 0.25};
constexpr GridWorkload case_b{"B", 64, 8, 1.5, 0.15};
constexpr GridWorkload case_c{"C", 1000, 1, 0.5, 0.25};
constexpr GridWorkload small_a{"small_A", 32, 1, 0.5, 0.25};
constexpr GridWorkload small_b{"small_B", 20, 8, 1.5, 0.15};

// An entry of z is one number at one end of an edge.
void report_per_entry(benchmark::State& state, const Graph& graph, std::size_t columns,
                      double seconds_per_round) {
  state.counters["ns_per_entry"] = 1e9 * seconds_per_round / (2 * graph.num_edges() * columns);
}

void parse(benchmark::State& state) {
  std::ostringstream text;
  text << std::ifstream(NETPROX_SOURCE_DIR "/problems/power_flow.prox").rdbuf();
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(syntax::parse(syntax::SourceFile("power_flow.prox", text.str())));
  }
  state.SetBytesProcessed(state.iterations() * text.str().size());
}

// From the files to a Problem.
void load(benchmark::State& state, const GridWorkload& work) {
  const GridCase grid = work.make();
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(grid.load());
  }
}

void compile(benchmark::State& state, const GridWorkload& work) {
  const Problem problem = work.make().load().problem;
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(Solver(problem));
  }
}

// The default method from round 10 on, with its checks, restarts and changes of step.
void solver_round(benchmark::State& state, const GridWorkload& work) {
  using Clock = std::chrono::steady_clock;
  const Problem problem = work.make().load().problem;
  Options options;
  options.tol = 0;
  options.max_rounds = 10 + timed_rounds;
  options.threads = static_cast<int>(state.range(0));
  double total = 0;
  while (state.KeepRunning()) {
    Clock::time_point start;
    std::chrono::duration<double> elapsed{};
    Hooks hooks;
    hooks.on_progress = [&](const Progress& progress) {
      start = progress.rounds <= 10 ? Clock::now() : start;
      elapsed = Clock::now() - start;
      return true;
    };
    if (Solver(problem, options).solve(hooks).rounds != options.max_rounds) {
      state.SkipWithError("the run ended early");
      return;
    }
    state.SetIterationTime(elapsed.count() / timed_rounds);
    total += elapsed.count() / timed_rounds;
  }
  report_per_entry(state, *problem.graph, work.columns, total / state.iterations());
}

using MakeLoop = decltype(&edge_list_loop);

template <MakeLoop make_loop>
void fused_round(benchmark::State& state, const GridWorkload& work) {
  const GridCase grid = work.make();
  const auto graph = grid.load().problem.graph;
  double total = 0;
  while (state.KeepRunning()) {
    const auto loop = make_loop(grid, *graph, work.fused_step);
    loop->run(10);
    const auto start = std::chrono::steady_clock::now();
    loop->run(timed_rounds);
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    state.SetIterationTime(elapsed.count() / timed_rounds);
    total += elapsed.count() / timed_rounds;
  }
  report_per_entry(state, *graph, work.columns, total / state.iterations());
}

// Until the objective is within 1e-4 of netprox's, which also checks that the loop is right.
template <MakeLoop make_loop>
void fused_solve(benchmark::State& state, const GridWorkload& work) {
  constexpr int most_rounds = 5000;
  const GridCase grid = work.make();
  const Problem problem = grid.load().problem;
  const double goal = Solver(problem).solve().objective.value_or(NAN);
  const auto trial = make_loop(grid, *problem.graph, work.fused_step);
  int rounds = 0;
  for (; !(std::abs(grid.objective(*problem.graph, trial->x()) - goal) <= 1e-4 * goal);
       rounds += 10) {
    if (rounds == most_rounds) {
      state.SkipWithError("the fused loop does not reach netprox's objective");
      return;
    }
    trial->run(10);
  }
  while (state.KeepRunning()) {
    make_loop(grid, *problem.graph, work.fused_step)->run(rounds);
  }
  state.counters["rounds"] = rounds;
}

[[maybe_unused]] const bool are_stages_registered = [] {
  benchmark::RegisterBenchmark("parse", parse)->Unit(benchmark::kMicrosecond);
  const auto add = [](const std::string& stage, auto* function, const GridWorkload& work) {
    return benchmark::RegisterBenchmark((stage + "/" + work.name).c_str(), function, work)
        ->Unit(benchmark::kMillisecond);
  };
  for (const GridWorkload& work : {case_a, case_b, case_c}) {
    const int runs = work.side < case_c.side ? 5 : 1;
    add("load", load, work)->UseRealTime();
    add("compile", compile, work)->UseRealTime();
    add("round", solver_round, work)
        ->ArgName("threads")
        ->Arg(1)
        ->Arg(2)
        ->UseManualTime()
        ->Iterations(runs);
    add("edge_list_round", fused_round<edge_list_loop>, work)->UseManualTime()->Iterations(runs);
    add("stencil_round", fused_round<stencil_loop>, work)->UseManualTime()->Iterations(runs);
  }
  for (const GridWorkload& work : {case_a, case_b, small_a, small_b}) {
    add("edge_list_solve", fused_solve<edge_list_loop>, work)->Iterations(3);
    add("stencil_solve", fused_solve<stencil_loop>, work)->Iterations(3);
  }
  return true;
}();

}  // namespace
}  // namespace netprox::bench
