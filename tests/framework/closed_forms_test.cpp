// Constraints, their multipliers and odd graphs, on problems whose answers can be had by hand.
#include <cmath>

#include "tests/framework/solving.hpp"

namespace netprox {
namespace {

/// Each test runs with the exact rules, and with every term lifted.
class Constraints : public testing::TestWithParam<bool> {
 protected:
  static Solution solve(const std::string& text) {
    return answer_to(text, {.tol = 1e-9, .lift_all = GetParam()});
  }
  static Solution solve_node(const std::string& block) {
    return solve("network path(1) node i { " + block + " }");
  }
};

INSTANTIATE_TEST_SUITE_P(Rules, Constraints, testing::Bool(),
                         [](const auto& run) { return run.param ? "lifted" : "exact"; });

TEST_P(Constraints, AnEqualitysMultiplierHasTheSignOfItsSides) {
  // 2 (x - a) + y = 0 in each entry.
  const std::string cost = "var x[3] cost sum_squares(x - [1, 2, 6]) ";
  const Solution solution = solve_node(cost + "subject to y: sum(x) == 3");
  EXPECT_THAT(at_node(solution, 0, "x"), is_near({-1, 0, 4}));
  EXPECT_THAT(at_node(solution, 0, "y"), is_near({4}));
  EXPECT_THAT(at_node(solve_node(cost + "subject to y: 3 == sum(x)"), 0, "y"), is_near({-4}));
  EXPECT_THAT(at_node(solve_node(cost + "subject to y: 8 * sum(x) == 24"), 0, "y"), is_near({0.5}));
}

TEST_P(Constraints, ARowThatRoundsItsVariableAwayLeavesItFree) {
  const Solution solution = solve_node("var x cost l1([1, 1e-16, 3] * x - [1.2, 0.5, 2.7])");
  EXPECT_THAT(at_node(solution, 0, "x"), is_near({0.9}));
}

TEST(Epigraphs, AreNotMisjudgedWhereTheyAreNearlyFlat) {
  for (const auto& [block, x] :
       {std::pair{"var x  cost x  subject to inv_pos(x) <= 5e-5", 2e4},
        {"var x  cost x  subject to log(x) >= log(1e8)", 1e8},
        {"var x >= 5e-4  cost (1000 * x - 2)^2  subject to x^3 <= 1e-9", 1e-3}}) {
    const Solution solution = answer_to(fmt::format("network path(1) node i {{ {} }}", block), {});
    EXPECT_NEAR(at_node(solution, 0, "x")[0] / x, 1, 1e-4) << block;
  }
}

TEST_P(Constraints, OnlyABindingInequalityHasAMultiplier) {
  const Solution solution = solve_node(R"(
    var x[3]
    cost sum_squares(x - [-3, 0.5, 4])
    subject to cap: 2 * x <= 2
    subject to floor: x >= -1)");
  EXPECT_THAT(at_node(solution, 0, "x"), is_near({-1, 0.5, 1}));
  EXPECT_THAT(at_node(solution, 0, "cap"), is_near({0, 0, 3}));
  EXPECT_THAT(at_node(solution, 0, "floor"), is_near({4, 0, 0}));
}

TEST_P(Constraints, InequalitiesUnderAMatrixGetTheirMultipliers) {
  // The first two rows bind at (1, 1), where 2 (a - x) - 1 = (4, 7) = 3 (1, 2) + 1 (1, 1).
  const Solution solution = solve_node(R"(
    var x[2]
    cost sum_squares(x - [3.5, 5]) + l1(x)
    subject to y: [[1, 2], [1, 1], [1, -1]] * x <= [3, 2, 5])");
  EXPECT_THAT(at_node(solution, 0, "x"), is_near({1, 1}));
  EXPECT_THAT(at_node(solution, 0, "y"), is_near({3, 1, 0}));
}

TEST_P(Constraints, EdgesHaveMultipliers) {
  const std::string nodes = "network path(3) node i { var x cost sum_squares(x - 3 * index(i)) }";
  const Solution equal = solve(nodes + "edge e(i, j) { subject to y: i.x == j.x }");
  const Solution close = solve(nodes + "edge e(i, j) { subject to y: j.x - i.x <= 1 }");
  for (const Index edge : {0, 1}) {
    EXPECT_THAT(at_edge(equal, edge, "y"), is_near({-6}));
    EXPECT_THAT(at_edge(close, edge, "y"), is_near({4}));
  }
  EXPECT_THAT(at_node(close, 0, "x"), is_near({5}));
}

TEST_P(Constraints, AFullLineSplitsThePrice) {
  // The cheap node makes 4 + 1 at the margin 2 * 5, and the dear one 4 - 1 at the margin 4 * 3.
  const Solution solution = solve(R"(
    network path(2)
    node i {
      var made
      port sent
      cost index(i) * sum_squares(made)
      subject to price: 4 + sum(sent) == made
    }
    edge e(i, j) { cost zero_sum(i.sent, j.sent) subject to toll: i.sent <= 1 })");
  EXPECT_THAT(at_node(solution, 0, "price"), is_near({10}));
  EXPECT_THAT(at_node(solution, 1, "price"), is_near({12}));
  EXPECT_THAT(at_edge(solution, 0, "toll"), is_near({2}));
  EXPECT_THAT(copy_of(solution.values.port(1, 0, "sent")), is_near({-1}));
}

TEST_P(Constraints, RedundantEqualitiesAreHarmless) {
  const Solution solution = solve_node(R"(
    var x[3]
    cost sum_squares(x)
    subject to y: [[1, 1, 0], [0, 1, 1], [1, 2, 1], [0, 0, 0]] * x == [3, 3, 6, 0])");
  EXPECT_THAT(at_node(solution, 0, "x"), is_near({1, 2, 1}));
  // The multipliers are not unique, but A' y = -2 x.
  const Numbers y = at_node(solution, 0, "y");
  EXPECT_THAT((Numbers{y[0] + y[2], y[1] + y[2]}), is_near({-2, -2}));
}

TEST_P(Constraints, ContradictoryEqualitiesAreInfeasible) {
  for (const std::string conflict :
       {"[[1, 1, 0], [0, 1, 1], [1, 2, 1]] * x[1:3] == [3, 3, 6.01]", "0 * x[1] == 1",
        "x[1] == 1 subject to x[1] == 2", "diff(x) == 1 subject to x[80] == x[1]"}) {
    const Solution solution = outcome_of(
        "network path(3) node i { var x[80] cost sum_squares(x) } edge e(i, j) { cost l1(i.x - "
        "j.x) }"
        "node i where i == 2 { subject to " +
            conflict + " }",
        {.lift_all = GetParam()});
    EXPECT_EQ(to_string(solution.status), "infeasible") << conflict;
    EXPECT_THAT(solution.message, testing::HasSubstr("node 2")) << conflict;
  }
}

TEST(SparseFactorisation, HangsAChainInAParabola) {
  // 2 (2 x_k - x_{k-1} - x_{k+1}) + w = 0, so x_k = w k (k - 2000) / 4 from k = 0; each end bears
  // half of the weight. One end is held twice.
  Solver solver(problem_of(R"(
    network path(1)
    node i {
      var x[2001]
      cost sum_squares(diff(x)) + 0.001 * sum(x)
      subject to left: x[1] == 0
      subject to x[2001] == 0
      subject to 3 * x[2001] == 0
    })"),
                {.tol = 1e-9});
  EXPECT_THAT(rules_of(solver), testing::Contains(testing::HasSubstr("sparse factorisation")));
  const Solution solution = solver.solve();
  ASSERT_EQ(to_string(solution.status), "solved") << solution.message;
  Numbers parabola;
  for (int k = 0; k <= 2000; ++k) {
    parabola.push_back(0.001 * k * (k - 2000) / 4);
  }
  EXPECT_THAT(at_node(solution, 0, "x"), is_near(parabola, 1e-4));
  EXPECT_THAT(at_node(solution, 0, "left"), is_near({-0.001 * 2001 / 2}));
}

TEST(OddGraphs, AHubAveragesThousandsOfLeaves) {
  const Solution solution = answer_to(R"(
    network star(3001)
    node i { var x cost sum_squares(x - index(i)) }
    edge e(i, j) { cost consensus(i.x, j.x) })");
  for (const Index node : {0, 1, 3000}) {
    EXPECT_THAT(at_node(solution, node, "x"), is_near({1501}, 1e-4));
  }
}

TEST(OddGraphs, AHubFeedsThousandsOfPorts) {
  const Solution solution = answer_to(R"(
    network star(3001)
    node i { port sent }
    node i where i == 1 { subject to sum(sent) == 6000 }
    node i where i > 1 { cost sum_squares(sum(sent) + index(i)) }
    edge e(i, j) { cost zero_sum(i.sent, j.sent) })");
  // Leaf k wants k, on average 1501.5, and all go equally short.
  for (const Index edge : {0, 1700, 2999}) {
    EXPECT_THAT(copy_of(solution.values.port(0, edge, "sent")), is_near({edge + 2 - 1499.5}, 1e-4));
  }
}

TEST(OddGraphs, ALongChainOfNodesWithNoCostIsStretchedEvenly) {
  const Solution solution = answer_to(R"(
    network path(501)
    node i { var x }
    node i where degree(i) == 1 { subject to x == index(i) }
    edge e(i, j) { cost sum_squares(i.x - j.x) })",
                                      {});
  EXPECT_NEAR(solution.objective.value(), 500, 5e-3);
  for (Index node = 0; node < 501; node += 50) {
    EXPECT_THAT(at_node(solution, node, "x"), is_near({node + 1.0}, 0.05));
  }
}

TEST(OddGraphs, ParallelEdgesAddUp) {
  const Solution solution = answer_to(R"(
    network graph(edges = [[1, 2], [2, 1], [1, 2]])
    node i { var x cost sum_squares(x - 10 * index(i)) }
    edge e(i, j) { cost l1(i.x - j.x) })");
  EXPECT_THAT(at_node(solution, 0, "x"), is_near({11.5}));
  EXPECT_THAT(at_node(solution, 1, "x"), is_near({18.5}));
}

TEST(OddGraphs, LoneNodesAndComponentsKeepToThemselves) {
  const Solution solution = answer_to(R"(
    network graph(edges = [[1, 2], [4, 6]], nodes = [1, 2, 3, 4, 5, 6])
    node i { var x port a cost sum_squares(x - index(i)) subject to sum(a) == 0 }
    edge e(i, j) { cost consensus(i.x, j.x) + zero_sum(i.a, j.a) })");
  const Numbers expected{1.5, 1.5, 3, 5, 5, 5};
  for (Index node = 0; node < expected.size(); ++node) {
    EXPECT_THAT(at_node(solution, node, "x"), is_near({expected[node]}));
  }
}

TEST(OddGraphs, NoCostAtAllIsSolved) {
  for (const char* text : {"network ring(3)", "network ring(3) node i { var x[2] port a }"}) {
    EXPECT_EQ(answer_to(text).objective, 0.0);
  }
  EXPECT_EQ(answer_to("network ring(3) node i { var x cost 2 }").objective, 6.0);
}

}  // namespace
}  // namespace netprox
