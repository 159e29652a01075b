// How runs stop, and how they go on from a state.
#include <cmath>
#include <netprox/error.hpp>

#include "framework/runtime/policy/settings.hpp"
#include "tests/framework/solving.hpp"

namespace netprox {
namespace {

using testing::HasSubstr;

TEST(Limits, TheRoundLimitIsExactAndSaysHowFarTheRunGot) {
  const Solution solution = outcome_of(denoising("grid(4, 4)"), {.max_rounds = 13});
  EXPECT_EQ(to_string(solution.status), "max_rounds");
  EXPECT_EQ(solution.rounds, 13);
  EXPECT_THAT(solution.message, testing::AllOf(HasSubstr("13 rounds"), HasSubstr("limit")));
  EXPECT_GT(solution.residuals.primal, 1e-6);
  EXPECT_TRUE(solution.objective);
}

// One edge that costs |x_1 - x_2| between nodes that cost (x - y)^2 / 2, from z = 0 with the
// step 1.
TEST(Limits, TheResidualsAtALimitAreThoseOfTheLastRound) {
  const Numbers y{5, -2};
  Numbers z(2), tilde(2), hat(2), dual(2);
  for (int round = 0; round < 4; ++round) {
    const double move = std::clamp((z[0] - z[1]) / 2, -1.0, 1.0);
    dual = {move, -move};
    for (std::size_t k = 0; k < 2; ++k) {
      tilde[k] = z[k] - dual[k];
      hat[k] = (y[k] + 2 * tilde[k] - z[k]) / 2;
      z[k] += hat[k] - tilde[k];
    }
  }
  const Solution solution = outcome_of(R"(
    network path(2)
    node i { var x  cost 0.5 * sum_squares(x - [5, -2][index(i)]) }
    edge e(i, j) { cost l1(i.x - j.x) })",
                                       {.method = Method::plain, .max_rounds = 4});
  const double residual = std::hypot(hat[0] - tilde[0], hat[1] - tilde[1]);
  EXPECT_THAT(solution.values.nodes.numbers, is_near(hat, 1e-14));
  EXPECT_NEAR(solution.residuals.primal, residual / std::hypot(tilde[0], tilde[1]), 1e-3);
  EXPECT_NEAR(solution.residuals.dual, residual / std::hypot(dual[0], dual[1]), 1e-2);
}

TEST(Limits, OnlyALimitEndsARunAtToleranceZero) {
  const std::string text = denoising("path(2)");
  EXPECT_EQ(outcome_of(text, {.tol = 0, .max_rounds = 2000}).rounds, 2000);
  EXPECT_EQ(to_string(outcome_of(text, {.tol = 0, .time_limit = 1e-9}).status), "time_limit");
}

TEST(Limits, AFlagOrTheCallbackInterrupts) {
  const Problem problem = problem_of(denoising("grid(4, 4)"));
  for (const bool by_flag : {false, true}) {
    std::atomic<bool> flag = false;
    Hooks hooks;
    hooks.interrupt = &flag;
    hooks.on_progress = [&](const Progress& progress) {
      flag = by_flag && progress.rounds >= 30;
      return by_flag || progress.rounds < 30;
    };
    const Solution solution = Solver(problem, {.tol = 0}).solve(hooks);
    EXPECT_EQ(to_string(solution.status), "interrupted");
    EXPECT_EQ(solution.rounds, by_flag ? 40 : 30);
    EXPECT_TRUE(solution.objective);
  }
}

TEST(Limits, ARunThatStopsReportsItsBestIterate) {
  const Problem problem = problem_of(R"(
    network ring(6)
    node i {
      var x[40]
      cost l1(randn(8, 40, seed = index(i)) * x - randn(8, seed = 9 + index(i)))
    }
    edge e(i, j) { cost consensus(i.x, j.x) })");
  int returns = 0;
  for (std::int64_t limit = 50; limit <= 350; limit += 20) {
    std::vector<std::pair<double, double>> errors_and_objectives;
    Hooks hooks;
    hooks.on_progress = [&](const Progress& progress) {
      errors_and_objectives.emplace_back(
          std::max(progress.residuals.primal, progress.residuals.dual),
          progress.objective().value());
      return true;
    };
    const Solution solution = Solver(problem, {.tol = 0, .max_rounds = limit}).solve(hooks);
    const auto [error, objective] = std::ranges::min(errors_and_objectives);
    EXPECT_NEAR(std::max(solution.residuals.primal, solution.residuals.dual), error,
                1e-6 * error + settings::rounding);
    EXPECT_NEAR(solution.objective.value() / objective, 1, 1e-12);
    returns += errors_and_objectives.back().first > error ? 1 : 0;
  }
  EXPECT_GT(returns, 0) << "the last iterate was always the best, so nothing was tested";
}

TEST(Limits, HoldDuringASearchForACertificate) {
  const Problem problem = problem_of(R"(
    network ring(20)
    node i { var x  cost sum_squares(x) }
    edge e(i, j) { subject to j.x - i.x >= 1 })");
  std::int64_t looks = 0;
  std::int64_t checkpoints = 0;
  Hooks hooks;
  hooks.checkpoint_seconds = 0;
  hooks.on_checkpoint = [&](const State&) { ++checkpoints; };
  hooks.on_progress = [&](const Progress& progress) { return progress.rounds == 10 * ++looks; };
  const Solution whole = Solver(problem).solve(hooks);
  ASSERT_EQ(to_string(whole.status), "infeasible");
  EXPECT_EQ(10 * looks, whole.rounds);
  EXPECT_EQ(checkpoints, looks - 1);
  // The last rounds before a verdict are those of the search.
  const Solution stopped = Solver(problem, {.max_rounds = whole.rounds - 10}).solve();
  EXPECT_EQ(to_string(stopped.status), "max_rounds");
  EXPECT_EQ(stopped.rounds, whole.rounds - 10);
  EXPECT_THAT(stopped.message, HasSubstr("multipliers keep growing"));
}

TEST(Limits, OptionsOutOfRangeAreRefused) {
  const Problem problem = problem_of(denoising("path(2)"));
  for (const Options& options : std::vector<Options>{
           {.tol = -1}, {.tol = NAN}, {.max_rounds = -1}, {.step = 0}, {.relax = 2}}) {
    EXPECT_THROW(Solver(problem, options), Error);
  }
}

TEST(States, PlainGoesOnAsIfItHadNeverStopped) {
  const Problem problem = problem_of(denoising("grid(4, 4)"));
  Options options{.method = Method::plain, .tol = 0, .max_rounds = 17, .step = 0.3, .relax = 1.7};
  Solver first(problem, options);
  first.solve();
  Solver second(problem, options);
  ASSERT_TRUE(second.start_from(first.state()));
  options.max_rounds = 34;
  const Numbers unbroken = Solver(problem, options).solve().values.nodes.numbers;
  EXPECT_THAT(second.solve().values.nodes.numbers, is_near(unbroken, 1e-12));
  EXPECT_THAT(first.solve().values.nodes.numbers, is_near(unbroken, 1e-12));
}

TEST(States, ASolvedStateNeedsFewRounds) {
  const Problem problem = problem_of(denoising("grid(6, 6)"));
  Solver first(problem, {.tol = 1e-8});
  const Solution cold = first.solve();
  Solver second(problem);
  ASSERT_TRUE(second.start_from(first.state()));
  const Solution warm = second.solve();
  EXPECT_EQ(to_string(warm.status), "solved");
  EXPECT_LE(warm.rounds, 20);
  EXPECT_GT(cold.rounds, 50);
  EXPECT_THAT(warm.values.nodes.numbers, is_near(cold.values.nodes.numbers, 1e-5));
}

TEST(States, ACheckpointLeadsToTheSameAnswer) {
  const Problem problem = problem_of(denoising("grid(6, 6)"));
  std::vector<State> checkpoints;
  Hooks hooks;
  hooks.checkpoint_seconds = 0;
  hooks.on_checkpoint = [&](State state) { checkpoints.push_back(std::move(state)); };
  const Solution whole = Solver(problem, {.tol = 1e-9}).solve(hooks);
  ASSERT_GT(checkpoints.size(), 4);
  Solver solver(problem, {.tol = 1e-9});
  ASSERT_TRUE(solver.start_from(checkpoints[checkpoints.size() * 3 / 4]));
  const Solution rest = solver.solve();
  EXPECT_LT(rest.rounds, whole.rounds);
  EXPECT_THAT(rest.values.nodes.numbers, is_near(whole.values.nodes.numbers));
}

TEST(States, AStateThatDoesNotFitIsRefusedAndChangesNothing) {
  const auto state_of = [](const std::string& text) {
    Solver solver(problem_of(text));
    solver.solve();
    return solver.state();
  };
  const std::string text = denoising("ring(5)");
  State cut_short = state_of(text);
  cut_short.numbers.pop_back();
  State not_finite = state_of(text);
  not_finite.numbers.back() = NAN;
  Solver solver(problem_of(text));
  int number = 0;
  for (const State& state :
       {State{}, state_of(denoising("ring(4)")), state_of(denoising("ring(6)")),
        state_of(denoising("ring(5)", 3)), cut_short, not_finite}) {
    EXPECT_FALSE(solver.start_from(state)) << "state " << number;
    ++number;
  }
  EXPECT_EQ(solver.solve().values.nodes.numbers, outcome_of(text).values.nodes.numbers);
}

TEST(Runs, PreparingChangesNoResult) {
  const std::string text = denoising("grid(4, 4)");
  Solver solver(problem_of(text));
  solver.prepare();
  solver.prepare();
  const Solution prepared = solver.solve();
  const Solution usual = outcome_of(text);
  EXPECT_EQ(prepared.rounds, usual.rounds);
  EXPECT_EQ(at_node(prepared, 5, "x"), at_node(usual, 5, "x"));
}

}  // namespace
}  // namespace netprox
