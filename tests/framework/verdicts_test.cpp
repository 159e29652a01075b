// Small problems on which a verdict is easy to get wrong.
#include <fmt/format.h>

#include <cmath>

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
      EXPECT_THAT(to_string(solution.status),
                  testing::AnyOf("unbounded", method == Method::plain ? "max_rounds" : "unbounded"))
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
  EXPECT_EQ(to_string(solution.status), "unbounded");
  EXPECT_THAT(solution.message, HasSubstr("y rises"));
}

TEST(Statuses, AnAnswerAtTheEndOfAChainOfGainsIsNotInfeasible) {
  const Solution solution = answer_to(R"(
    network path(25)
    node i { var x  cost l1(x) }
    node i where i == 1 { subject to x >= 1 }
    edge e(i, j) { subject to j.x >= 4 * i.x })",
                                      {});
  EXPECT_NEAR(at_node(solution, 24, "x")[0] / std::pow(4, 24), 1, 1e-4);
}

TEST(Statuses, ASmallRowBesideALargeOneIsHeldToItsOwnSize) {
  const Solution solution = answer_to(R"(
    network path(3)
    node i { var x[2]  cost sum_squares(x - [1e7 * index(i), 1e-3 * index(i)]) }
    edge e(i, j) { subject to j.x - i.x <= [5e6, 1e-4] })",
                                      {});
  EXPECT_NEAR(at_node(solution, 0, "x")[1], 1.9e-3, 1e-6);
}

TEST(Statuses, AnEntryWithASlightCostIsStillAtItsMinimum) {
  for (const char* loss : {"sum_squares", "l1"}) {
    // None of these binds, but each joins the two entries in its own way.
    for (const char* link : {"", "subject to sum(x) <= 1e6", "cost l2_ball(x, radius = 1e6)",
                             "subject to x[1] / 1e4 + x[2] / 1e-3 <= 100"}) {
      const Solution solution = answer_to(fmt::format(R"(
        network path(3)
        node i {{ var x[2]  cost {}(x - [1e4, 1e-3] * index(i))  {} }}
        edge e(i, j) {{ subject to j.x - i.x <= [5e3, 1e-4] }})",
                                                      loss, link),
                                          {});
      EXPECT_NEAR(at_node(solution, 0, "x")[1], 1.9e-3, 1e-6) << loss << " " << link;
    }
  }
}

TEST(Statuses, ASmallConflictOnALargeOffsetIsInfeasible) {
  const Solution solution = outcome_of(R"(
    network ring(3)
    node i { var x  cost sum_squares(x - 1e5) }
    edge e(i, j) { subject to j.x - i.x >= 0.01 * index(i) })");
  EXPECT_EQ(to_string(solution.status), "infeasible");
}

TEST(Statuses, EqualitiesThatClashInOnePlaceAreInfeasibleUnlessByRounding) {
  const auto with = [](const char* constant) {
    return outcome_of(agreeing_on(fmt::format(
        "cost sum_squares(x - 1)  subject to sum(x) == 0  subject to 2 * sum(x) == {}", constant)));
  };
  EXPECT_EQ(to_string(with("1e-3").status), "infeasible");
  EXPECT_EQ(to_string(with("5e-17").status), "solved");
}

TEST(Statuses, SeparatedDataGetsAWarningAndNoVerdictOfUnbounded) {
  const auto with = [](const std::string& penalty) {
    return outcome_of(
        agreeing_on("cost logistic([[1, 2], [2, -1], [1, 0]] * x * index(i))" + penalty),
        {.max_rounds = 3000});
  };
  const Solution separated = with("");
  EXPECT_THAT(to_string(separated.status), testing::AnyOf("solved", "max_rounds"));
  EXPECT_THAT(separated.warnings, testing::ElementsAre(HasSubstr("no minimum")));
  const Solution penalised = with(" + 1e-3 * sum_squares(x)");
  EXPECT_EQ(to_string(penalised.status), "solved");
  EXPECT_THAT(penalised.warnings, testing::IsEmpty());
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

}  // namespace
}  // namespace netprox
