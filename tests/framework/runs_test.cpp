// How runs end, and how they go on from a state.
#include <fmt/core.h>

#include <cmath>
#include <netprox/error.hpp>

#include "tests/framework/solving.hpp"

namespace netprox {
namespace {

using testing::HasSubstr;

std::string in_units(double unit, const std::string& text) {
  return fmt::format("param unit = {}\n{}", unit, text);
}

constexpr std::array units{1.0, 1e6, 1e-6};

TEST(Statuses, InfeasibleNamesTheConflict) {
  for (const double unit : units) {
    const Solution solution = outcome_of(in_units(unit, R"(
      network path(9)
      node i { var x cost sum_squares(x) }
      node i where i == 6 { subject to x <= unit }
      node i where i == 7 { subject to x >= 3 * unit }
      edge e(i, j) { subject to -unit <= i.x - j.x <= unit })"));
    EXPECT_EQ(to_string(solution.status), "infeasible") << unit;
    EXPECT_THAT(solution.message, HasSubstr("edge 6 (6, 7)"));
    EXPECT_THAT(solution.message, testing::Not(HasSubstr("edge 1 ")));
    EXPECT_FALSE(solution.objective);
  }
}

TEST(Statuses, ConstraintsThatJustMeetAreFeasible) {
  const Solution solution = answer_to(R"(
    network path(2)
    node i { var x cost sum_squares(x) }
    node i where i == 1 { subject to x <= 1000 }
    node i where i == 2 { subject to x >= 1000 }
    edge e(i, j) { cost consensus(i.x, j.x) })");
  EXPECT_THAT(at_node(solution, 0, "x"), is_near({1000}, 1e-4));
}

TEST(Statuses, AFallingCostOverAnEmptySetIsInfeasible) {
  const Solution solution = outcome_of(R"(
    network path(2)
    node i { var x[2] cost x[1] subject to x[2] == index(i) }
    edge e(i, j) { cost consensus(i.x, j.x) })");
  EXPECT_EQ(to_string(solution.status), "infeasible");
}

std::string agreeing_on(const std::string& statements) {
  return "network ring(3) node i { var x[2] " + statements +
         " } edge e(i, j) { cost consensus(i.x, j.x) }";
}

TEST(Statuses, ALinearCostWithNoBoundIsUnbounded) {
  for (const double unit : units) {
    const Solution solution = outcome_of(
        in_units(unit, agreeing_on("cost unit * (x[1] + l1(x[2] - 1)) subject to x <= 5")));
    EXPECT_EQ(to_string(solution.status), "unbounded") << unit;
    EXPECT_FALSE(solution.objective);
  }
}

TEST(Statuses, ALogarithmAloneIsUnbounded) {
  for (const std::string& text :
       {agreeing_on("cost neg_log(x)"),
        std::string("network path(1) node i { var x cost neg_log(x) }")}) {
    EXPECT_EQ(to_string(outcome_of(text).status), "unbounded") << text;
  }
}

TEST(Statuses, ARunThatCreepsOffIsNeverSolved) {
  for (const char* cost : {"cost neg_log(x)", "cost 1e-6 * neg_log(x[1]) + sum_squares(x[2] - 100)",
                           "cost 1e-7 * x[1] + sum_squares(x[2] - 100)",
                           "cost l1(x[1]) - 1.00001 * x[1] + l1(x[2] - 1)"}) {
    for (const Method method : {Method::automatic, Method::plain}) {
      const Solution solution =
          outcome_of(agreeing_on(cost), {.method = method, .max_rounds = 5000});
      EXPECT_THAT(to_string(solution.status), testing::AnyOf("unbounded", "max_rounds"))
          << cost << (method == Method::plain ? ", plain" : "");
    }
  }
}

TEST(Statuses, ADistantMinimumIsNotUnbounded) {
  const Solution solution = answer_to(agreeing_on("cost neg_log(x) + 1e-7 * sum(x)"), {});
  EXPECT_THAT(at_node(solution, 0, "x"), is_near({1e7, 1e7}, 1e3));
}

TEST(Statuses, StiffCostsUnderAConsensusAreSolvedQuickly) {
  for (const char* weight : {"1e4", "1e6", "1e9"}) {
    const Solution solution = answer_to(fmt::format(R"(
      network path(5)
      node i {{ var x cost {} * sum_squares(x - index(i)) }}
      edge e(i, j) {{ cost consensus(i.x, j.x) }})",
                                                    weight),
                                        {.max_rounds = 400});
    EXPECT_THAT(at_node(solution, 0, "x"), is_near({3}, 1e-4)) << weight;
  }
}

TEST(Statuses, ABlockThatRoundsItsCostsAwayIsNotSolvedYet) {
  // The ports add up to 0, so x is -2.41e-5 at every node.
  const Solution solution = answer_to(R"(
    network ring(8)
    node i {
      var x
      port p
      cost 9e4 * l2(x / 1e-5)
      subject to x / 1e-5 + sum(p) / 1000 == -2.41
    }
    edge e(i, j) {
      cost 249000 * huber((i.x - j.x) / 1e-5) + zero_sum(i.p, j.p)
      cost 121000 * sum_squares(i.p / 1000)
    })",
                                      {});
  EXPECT_NEAR(solution.objective.value() / (8 * 9e4 * 2.41), 1, 1e-5);
}

TEST(Statuses, ARunawayInMixedUnitsIsNotInfeasible) {
  // x = -630 and p = 0 meet the constraints with any large y.
  const Solution solution = outcome_of(R"(
    network grid(2, 2)
    node i {
      var x
      var y
      port p
      cost 0.247 * l1(x / 1000 + 0.18 * index(i)) - 1.1275 * y
      cost 0.086 * logistic(x / 1000 - 1.08 * index(i))
      subject to x / 1000 <= 0.77
      subject to x / 1000 + y / 0.1 >= 0.75
      subject to x / 1000 + sum(p) / 0.01 == -0.63
    }
    edge e(i, j) { cost consensus(i.x, j.x) + consensus(i.y, j.y) + zero_sum(i.p, j.p) })",
                                       {.max_rounds = 10000});
  EXPECT_THAT(to_string(solution.status), testing::AnyOf("unbounded", "max_rounds"));
}

// Each relative error has a denominator that can be 0.

TEST(Statuses, AZeroAnswerIsSolved) {
  for (const double unit : units) {
    const Solution solution = answer_to(in_units(unit, R"(
      network ring(3)
      node i { var x cost sum_squares(x - index(i) * unit) }
      edge e(i, j) { cost consensus(i.x, j.x) + 5 * unit * l1(i.x) })"),
                                        {});
    EXPECT_THAT(at_node(solution, 2, "x"), is_near({0}, 1e-5 * unit));
    EXPECT_NEAR(solution.objective.value() / (unit * unit), 14, 1e-4);
  }
}

TEST(Statuses, AZeroDualIsSolved) {
  for (const double unit : units) {
    const Solution solution =
        answer_to(in_units(unit, agreeing_on("cost sum_squares(x / unit - [2, 3]) + 1")), {});
    EXPECT_THAT(at_node(solution, 1, "x"), is_near({2 * unit, 3 * unit}, 1e-4 * unit));
  }
}

TEST(Statuses, AZeroObjectiveIsSolved) {
  for (const double unit : units) {
    // The first has no cost; in the second, costs of 2, 0 and 2 cancel against the constants.
    for (const char* block : {"subject to (index(i) - 1) * unit <= x <= (index(i) + 1) * unit",
                              "cost sum_squares(x / unit - index(i)) - 4 / 3"}) {
      const Solution solution = answer_to(in_units(unit, agreeing_on(block)), {});
      EXPECT_THAT(at_node(solution, 0, "x"), is_near({2 * unit, 2 * unit}, 1e-4 * unit));
      EXPECT_NEAR(solution.objective.value(), 0, 1e-5);
    }
  }
}

/// The function 0, but for a prox that gives NaN beyond 100.
int brittle_prox(const netprox_batch* batch, const double* v, const double*, int, double* out,
                 char*) {
  std::transform(v, v + batch->count * batch->size, out,
                 [](double entry) { return std::abs(entry) > 100 ? NAN : entry; });
  return 0;
}

int brittle_value(const netprox_batch* batch, const double*, double* out, char*) {
  std::fill_n(out, batch->count, 0.0);
  return 0;
}

Solution with_brittle_edges(const std::string& text) {
  Problem problem = problem_of(text);
  netprox_function table{};
  table.struct_size = sizeof table;
  table.name = table.help = "brittle";
  table.prox = brittle_prox;
  table.value = brittle_value;
  for (Shape& shape : problem.edge_shapes) {
    for (Term& term : shape.terms) {
      term.function = std::make_shared<Function>(table, "brittle.so", nullptr);
    }
  }
  return Solver(problem).solve();
}

TEST(Statuses, ANumericalErrorNamesTheFunctionAndThePlace) {
  for (const char* argument : {"j.x", "i.x - j.x"}) {
    const Solution solution = with_brittle_edges(fmt::format(R"(network path(5)
      node i {{ var x cost sum_squares(x - 1000 * (i == 4)) }}
      edge e(i, j) where i > 1 {{ cost linf({}) }})",
                                                             argument));
    EXPECT_EQ(to_string(solution.status), "numerical_error");
    EXPECT_THAT(solution.message, testing::AllOf(HasSubstr("brittle"), HasSubstr("edge 3 (3, 4)"),
                                                 HasSubstr("model.prox:3")));
    EXPECT_THAT(solution.values.nodes.numbers, testing::Each(testing::Not(testing::IsNan())));
  }
}

TEST(Limits, TheRoundLimitIsExactAndSaysHowFarTheRunGot) {
  const Solution solution = outcome_of(denoising("grid(4, 4)"), {.max_rounds = 13});
  EXPECT_EQ(to_string(solution.status), "max_rounds");
  EXPECT_EQ(solution.rounds, 13);
  EXPECT_THAT(solution.message, testing::AllOf(HasSubstr("13 rounds"), HasSubstr("limit")));
  EXPECT_GT(solution.residuals.primal, 1e-6);
  EXPECT_TRUE(solution.objective);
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
