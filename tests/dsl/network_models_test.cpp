// Sums over edges, neighbours and the whole network, against closed forms and explicit ports.
#include <fmt/format.h>

#include "tests/dsl/modelling.hpp"

namespace netprox {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using NetworkModels = Modelling;

constexpr const char* kite =
    "network graph(edges = [[1, 2], [2, 3], [3, 1], [3, 4], [5, 4], [1, 2]])\n";

void expect_same(const Solution& natural, const Solution& by_hand, const char* name) {
  for (Index node = 0; node < natural.values.nodes.layout.size(); ++node) {
    EXPECT_NEAR(natural.values.node(node, name)[0], by_hand.values.node(node, name)[0], 1e-4)
        << name << node;
  }
  EXPECT_NEAR(natural.objective.value_or(NAN), by_hand.objective.value_or(NAN), 1e-5);
}

TEST_F(NetworkModels, FlowsOnEdgesMatchPortsWrittenByHand) {
  for (int seed = 1; seed <= 5; ++seed) {
    const std::string start = fmt::format("{}data need = randn(5, seed = {})\n", kite, seed);
    const Solution natural = solve(start + R"(
      edge e(i, j) { var -0.5 <= f <= 0.7  cost index(e) * f^2 }
      node i { var g  cost (g - need[i])^2
        subject to price: sum(e.f for e in out_edges(i)) - sum(e.f for e in in_edges(i)) == g })");
    const Solution by_hand = solve(start + R"(
      node i { var g  port out  cost sum_squares(g - need[i])  subject to price: sum(out) == g }
      edge e(i, j) { cost zero_sum(i.out, j.out) + index(e) * sum_squares(i.out)
        subject to -0.5 <= i.out <= 0.7 })");
    expect_same(natural, by_hand, "g");
    expect_same(natural, by_hand, "price");
    EXPECT_NEAR(natural.values.edge(4, "f")[0], by_hand.values.port(4, 4, "out")[0], 1e-4);
  }
}

TEST_F(NetworkModels, NeighboursMatchOneNodeWithTheLaplacian) {
  for (int seed = 1; seed <= 5; ++seed) {
    const std::string start = fmt::format("data seen = 3 * randn(5, seed = {})\n", seed);
    const Solution natural = solve(start + kite + R"(node i { var x
      cost (x - seen[i])^2 + abs(sum(x - j.x for j in neighbors(i))) + 0.1 * sum(j.x^2 for j in neighbors(i)) })");
    const Solution central = solve(start + R"(network path(1) node i { var x[5]
      data L = [[2, -1, -1, 0, 0], [-1, 2, -1, 0, 0], [-1, -1, 3, -1, 0], [0, 0, -1, 2, -1], [0, 0, 0, -1, 1]]
      cost sum_squares(x - seen) + l1(L * x) + 0.1 * sum_squares(sqrt([2, 2, 3, 2, 1]) .* x) })");
    for (Index node = 0; node < 5; ++node) {
      expect_near(natural.values.node(node, "x"), {central.values.node(0, "x")[node]});
    }
  }
}

TEST_F(NetworkModels, ABudgetHasOnePrice) {
  // p = price / 2i at node i, and the sum of 1 / i is 25 / 12.
  const Values values = solve(R"(network path(4)
    node i { var p >= 0  cost index(i) * p^2  report part = p / 25 }
    subject to demand: sum(i.p for i in nodes) >= 25
    report most = max(i.p for i in nodes)
    report all = [i.p * i.p for i in nodes if i > 2])")
                            .values;
  expect_near(values.global("demand"), {24});
  expect_near(values.global("most"), {12});
  expect_near(values.global("all"), {16, 9});
  expect_near(values.node(1, "part"), {0.24});
  EXPECT_EQ(values.globals.size(), 3);
  EXPECT_EQ(values.nodes.quantities(0).size(), 2);
  EXPECT_TRUE(values.edges.quantities(0).empty());
}

TEST_F(NetworkModels, TheWorstPlaceSetsAMaximum) {
  const Solution solution = solve(R"(network star(6) var c
    edge e(i, j) { let miss = abs(c - index(e)^2) }
    cost max(e.miss for e in edges))");
  expect_near(solution.values.global("c"), {13});
  EXPECT_NEAR(solution.objective.value_or(NAN), 12, 1e-5);
}

TEST_F(NetworkModels, ZerosAndBoundsOfTheNetworkAreExact) {
  const Solution solution = run(R"(network ring(5) var b[4] <= 2
    node i { cost sum_squares(b - [0.1, -0.2, -1, 3] * index(i)) }
    cost 10 * l1(b[1:3]))",
                                1e-4);
  EXPECT_THAT(solution.values.global("b"), ElementsAre(0, 0, testing::DoubleNear(-2, 1e-2), 2));
}

TEST_F(NetworkModels, AnEmptySumIsZeroAndEachItemHasItsMultiplier) {
  const Values values = solve(R"(network graph(nodes = [1, 2, 3], edges = [[1, 2]])
    edge e(i, j) { var f[2]  cost sum_squares(f) }
    node i { var x[2]  cost sum_squares(x - sum(e.f for e in in_edges(i)) - sum(k for k in 2:1))
      subject to low: x[k] >= k for k in 1:2 })")
                            .values;
  expect_near(values.node(2, "low"), {2, 4});
  expect_near(values.node(1, "low"), {1, 2});
  expect_near(values.edge(0, "f"), {0.5, 1});
}

TEST_F(NetworkModels, TheNewWordsRemainNames) {
  const Values values = solve(R"(data for = 2  data end = 1  network path(1)
    node i { var let[3]  var report  cost sum_squares(let - for) + sum_squares(report - let[end] - end) })")
                            .values;
  expect_near(values.node(0, "report"), {3});
}

TEST_F(NetworkModels, AConflictNamesEachStatementAndNothingMadeUp) {
  const Solution solution = run(R"(network path(9)
    node i { var x >= 1 }
    subject to budget: sum(i.x^2 for i in nodes) <= 2)");
  ASSERT_EQ(solution.status, Status::infeasible);
  EXPECT_THAT(solution.message,
              AllOf(HasSubstr("x >= 1 (line 2)"), HasSubstr("for the whole network, sum(i.x^2"),
                    Not(HasSubstr("edge"))));
}

TEST_F(NetworkModels, ADirectionIsInTheUsersVariables) {
  const Solution solution = run(R"(network path(3) var level
    node i { var x  subject to x == 2 * level }
    cost sum(i.x for i in nodes))");
  ASSERT_EQ(solution.status, Status::unbounded);
  std::map<std::string, Entries> rates;
  for (const Certificate::Move& move : solution.certificate.value_or(Certificate{}).direction) {
    rates[move.variable].push_back(move.rate);
  }
  ASSERT_THAT(rates, ElementsAre(testing::Key("level"), testing::Key("x")));
  ASSERT_THAT(rates["level"], ElementsAre(testing::Lt(0)));
  expect_near(rates["x"], Entries(3, 2 * rates["level"][0]));
}

}  // namespace
}  // namespace netprox
