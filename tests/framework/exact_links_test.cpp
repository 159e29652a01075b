// The network's variables and sums, taken whole in each round: against closed forms, and against
// the same links edge by edge.
#include "framework/support/fast_paths.hpp"
#include "tests/framework/solving.hpp"

namespace netprox {
namespace {

constexpr Options unmerged{.tol = 1e-8, .merge = Merge::never};

TEST(ExactLinks, AVariableCrossesALongChainInFewerRoundsThanItsLength) {
  const Solution solution =
      answer_to("network path(1000) var t node i { cost (t - index(i))^2 }", unmerged);
  EXPECT_LE(solution.rounds, 100);
  EXPECT_THAT(copy_of(solution.values.global("t")), is_near({500.5}, 1e-4));
}

TEST(ExactLinks, AndSoDoesASumWithConstantsAtTheEdges) {
  const Solution solution = answer_to(R"(network path(1000)
    node i { var x  cost (x - index(i))^2 }
    edge e(i, j) { let loss = index(e) }
    subject to price: sum(i.x for i in nodes) - sum(e.loss for e in edges) == 0)",
                                      unmerged);
  EXPECT_LE(solution.rounds, 100);
  // The nodes want 1000 more than the edges lose, so each gives up 1.
  EXPECT_THAT(at_node(solution, 699, "x"), is_near({699}, 1e-4));
  EXPECT_THAT(copy_of(solution.values.global("price")), is_near({2}, 1e-4));
}

TEST(ExactLinks, SharesOfATermShrinkAsOneAndLeaveExactZeros) {
  // The least of sum over i of i (t - a)^2 + 42 |t| is a, moved 1 towards 0.
  const Solution solution = answer_to(R"(network ring(6)  var t[4]
    node i { cost index(i) * sum_squares(t - [3, 0.9, -0.2, -5]) }  cost 42 * l1(t))");
  EXPECT_THAT(
      copy_of(solution.values.global("t")),
      testing::ElementsAre(testing::DoubleNear(2, 1e-6), 0, 0, testing::DoubleNear(-4, 1e-6)));
}

TEST(ExactLinks, AgreeWithLinksEdgeByEdgeWhereSomeEdgesUseThemToo) {
  for (int seed = 1; seed <= 3; ++seed) {
    const std::string text = fmt::format(R"(network grid(3, 3)
      data a = 2 * randn(9, seed = {})  var t[2]
      node i {{ var x  cost (x - a[i])^2 + norm(t - [x, 1]) }}
      edge e(i, j) where index(e) < 4 {{ var w  cost (w - t[1])^2 + abs(i.x - j.x) }}
      subject to price: sum(i.x for i in nodes) + sum(e.w for e in edges if index(e) < 4) <= -20
      cost l2(sum([i.x, a[i] * i.x] for i in nodes) - t))",
                                         seed);
    const Solution exact = answer_to(text, unmerged);
    const WithoutFastPath without(FastPath::exact_links);
    const Solution by_edge = answer_to(text, unmerged);
    EXPECT_NEAR(exact.objective.value_or(NAN), by_edge.objective.value_or(NAN), 1e-5);
    for (const char* name : {"t", "price"}) {
      EXPECT_THAT(copy_of(exact.values.global(name)),
                  is_near(copy_of(by_edge.values.global(name)), 1e-4));
    }
  }
}

TEST(ExactLinks, ASumThatJustCannotHoldIsInfeasible) {
  const Solution solution = outcome_of(R"(network ring(20)
    node i { var 0 <= x <= 1  cost x^2 }  subject to sum(i.x for i in nodes) == 20.01)");
  EXPECT_EQ(to_string(solution.status), "infeasible");
}

TEST(ExactLinks, TakeUpTheStateOfARunEdgeByEdge) {
  const Problem problem = problem_of(R"(network ring(9)  var t
    node i { var x  cost (x - index(i))^2 + abs(x - t) + t^2 }
    subject to sum(i.x for i in nodes) == 3)");
  Solver exact(problem, {.tol = 1e-6});
  const WithoutFastPath without(FastPath::exact_links);
  Solver by_edge(problem, {.tol = 1e-12});
  ASSERT_EQ(by_edge.solve().status, Status::solved);
  ASSERT_TRUE(exact.start_from(by_edge.state()));
  const Solution resumed = exact.solve();
  EXPECT_EQ(resumed.status, Status::solved);
  EXPECT_LE(resumed.rounds, 20);
}

}  // namespace
}  // namespace netprox
