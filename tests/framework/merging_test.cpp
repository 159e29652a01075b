// Merged runs against rounds between neighbours, and against closed forms.
#include "tests/framework/planted.hpp"
#include "tests/framework/solving.hpp"

namespace netprox {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr Options merged{.tol = 1e-9, .merge = Merge::always};
constexpr Options apart{.tol = 1e-9, .merge = Merge::never};

std::string consensus_chain(int nodes) {
  return fmt::format(R"(network path({})
    node i {{ var x  cost sum_squares(x - index(i)) + abs(x) }}
    edge e(i, j) {{ cost consensus(i.x, j.x) }})",
                     nodes);
}

bool is_merged(const std::string& text, const Options& options = {}) {
  return Solver(problem_of(text), options).describe().is_merged;
}

/// Each has a variable x at the nodes, and a multiplier `price` there or at the top.
constexpr std::array models{
    R"(edge e(i, j) { var -0.5 <= f <= 0.7  cost index(e) * f^2 + abs(f) }
       node i { var x  cost (x - a[i])^2
         subject to price: sum(e.f for e in out_edges(i)) - sum(e.f for e in in_edges(i)) == x })",
    R"(node i { var 0 <= x <= 2  cost (x - a[i])^2 }
       edge e(i, j) { var w  cost (w - 1)^2 }
       subject to price: sum(i.x for i in nodes) + sum(e.w for e in edges) == 3)",
    R"(var t[2]
       node i { var x  cost (x - a[i])^2 + norm(t - [x, 1]) }
       cost 3 * norm(t, 1) + sum(i.x for i in nodes)^2
       subject to price: t[1] + mean(i.x for i in nodes) <= -1)",
    R"(node i { var x  cost (x - a[i])^2 + l2(j.x - x for j in neighbors(i)) }
       node i where i == 1 { subject to price: x == 2 }
       node i where i == 4 { subject to x == -1 })",
    R"(node i { var x  port p  cost huber(x - a[i]) + x^2  subject to price: sum(p) == x }
       edge e(i, j) { cost zero_sum(i.p, j.p) + sum_squares(i.p) + logistic(i.x - j.x) })"};

TEST(Merging, GivesTheValuesAndMultipliersOfRoundsBetweenNeighbours) {
  for (int seed = 1; seed <= 3; ++seed) {
    for (const char* model : models) {
      const std::string text =
          fmt::format("network grid(2, 3)\ndata a = 2 * randn(6, seed = {})\n{}", seed, model);
      SCOPED_TRACE(text);
      const Solution together = answer_to(text, merged);
      const Solution expected = answer_to(text, apart);
      ASSERT_TRUE(together.is_merged);
      ASSERT_FALSE(expected.is_merged);
      EXPECT_NEAR(together.objective.value_or(NAN), expected.objective.value_or(NAN), 1e-6);
      for (Index node = 0; node < 6; ++node) {
        EXPECT_THAT(at_node(together, node, "x"), is_near(at_node(expected, node, "x"), 1e-5));
      }
      const auto price = [](const Solution& solution) {
        return solution.values.globals.empty() ? at_node(solution, 0, "price")
                                               : copy_of(solution.values.global("price"));
      };
      EXPECT_THAT(price(together), is_near(price(expected), 1e-5));
    }
  }
}

TEST(Merging, SparesALongChainItsLengthInRounds) {
  const Solution solution = answer_to(consensus_chain(5000));
  EXPECT_LE(solution.rounds, 100);
  EXPECT_THAT(at_node(solution, 4999, "x"), is_near({2500.5 - 0.5}, 1e-4));
}

TEST(Merging, SolvesAPowerFlowWithNoReferenceAngle) {
  for (int seed = 2; seed <= 3; ++seed) {
    const std::string text = fmt::format(R"(
      network grid(11, 11)
      data a = exp(2 * randn(220, seed = {}))
      data c = exp(randn(121, seed = {}))
      node i {{ var 0 <= p <= 3  var angle  cost c[i] * p }}
      edge e(i, j) {{ var -0.6 <= f <= 0.6  subject to f == a[index(e)] * (i.angle - j.angle) }}
      node i {{ subject to sum(e.f for e in out_edges(i)) - sum(e.f for e in in_edges(i)) == p - 1 }})",
                                         seed, seed + 50);
    const Solution floating = answer_to(text, {});
    const Solution pinned = answer_to(text + "node i where i == 1 { subject to angle == 0 }", {});
    EXPECT_TRUE(floating.is_merged);
    EXPECT_NEAR(floating.objective.value_or(NAN) / pinned.objective.value_or(NAN), 1, 1e-5);
  }
}

TEST(Merging, IsChosenOnlyOnLargeGraphsThatConstraintsJoin) {
  EXPECT_TRUE(is_merged(consensus_chain(101)));
  EXPECT_FALSE(is_merged(consensus_chain(100)));
  EXPECT_FALSE(is_merged(consensus_chain(101), apart));
  EXPECT_FALSE(is_merged(consensus_chain(101), {.method = Method::plain}));
  EXPECT_FALSE(is_merged(denoising("grid(20, 20)")));
}

TEST(Merging, IsLeftWhereTheFactorWouldFillIn) {
  const auto flows = [](const std::string& network) {
    return "network " + network + R"(
      edge e(i, j) { var f  cost f^2 }
      node i { var g  cost abs(g - mod(index(i), 3))
        subject to sum(e.f for e in out_edges(i)) - sum(e.f for e in in_edges(i)) == g })";
  };
  EXPECT_TRUE(is_merged(flows("grid(60, 60)")));
  EXPECT_FALSE(
      is_merged(flows("graph(edges = [[1 + mod(k, 6001), 1 + mod(k * k * k, 5987)] "
                      "for k in 1:24000 if mod(k, 6001) != mod(k * k * k, 5987)])")));
}

TEST(Merging, KeepsExactZeros) {
  const Solution solution = answer_to(R"(network ring(4)  var b[2]
    node i { cost sum_squares(b - [index(i), 0.1]) }
    cost 4 * l1(b))",
                                      merged);
  EXPECT_THAT(copy_of(solution.values.global("b")), ElementsAre(testing::DoubleNear(2, 1e-7), 0));
}

TEST(Merging, GivesWayToEqualitiesThatConflictAndToAFreeSlope) {
  const std::string ring = "network ring(120)\n node i { var x, y }\n";
  const Solution conflict =
      outcome_of(ring + "edge e(i, j) { subject to i.x - j.x == 1 }\n node i { cost x^2 }");
  EXPECT_EQ(conflict.status, Status::infeasible);
  const Solution slope = outcome_of(ring +
                                    "edge e(i, j) { subject to i.x == j.x }\n"
                                    "node i { cost x + abs(y) }");
  EXPECT_EQ(slope.status, Status::unbounded);
  EXPECT_FALSE(conflict.is_merged || slope.is_merged);
}

TEST(Merging, GivesThePlantedVerdicts) {
  for (const Status verdict : {Status::solved, Status::infeasible, Status::unbounded}) {
    int merges = 0;
    for (std::uint32_t seed = 100; seed < 120; ++seed) {
      Planted planted(verdict, seed);
      planted.change_units(seed % 2 == 0 ? 5 : 0, seed);
      const Solution solution =
          outcome_of(planted.text(), {.max_rounds = 20000, .merge = Merge::always});
      ASSERT_EQ(to_string(solution.status), to_string(verdict)) << planted.text();
      merges += solution.is_merged ? 1 : 0;
      if (verdict == Status::solved) {
        EXPECT_NEAR(solution.objective.value_or(NAN) / planted.objective, 1, 1e-4);
      }
    }
    EXPECT_GE(merges, 10);
  }
}

TEST(Merging, ResumesItsOwnStatesAndThoseOfNeighbours) {
  const Problem problem =
      problem_of(std::string("network ring(120)\ndata a = randn(120, seed = 1)\n") + models[0]);
  for (const Merge saved_with : {Merge::automatic, Merge::never}) {
    Solver first(problem, {.merge = saved_with});
    const Solution cold = first.solve();
    Solver second(problem);
    ASSERT_TRUE(second.start_from(first.state()));
    const Solution warm = second.solve();
    EXPECT_EQ(warm.is_merged, cold.is_merged);
    EXPECT_LE(warm.rounds, cold.rounds / 2);
    EXPECT_NEAR(warm.objective.value_or(NAN), cold.objective.value_or(NAN), 1e-4);
  }
}

TEST(Merging, SaysWhenItsStateCannotServe) {
  const Problem problem = problem_of(consensus_chain(4));
  Solver first(problem, merged);
  first.solve();
  Solver second(problem, apart);
  ASSERT_TRUE(second.start_from(first.state()));
  const Solution solution = second.solve();
  EXPECT_EQ(solution.status, Status::solved);
  EXPECT_THAT(solution.warnings, ElementsAre(HasSubstr("--merge never")));
}

}  // namespace
}  // namespace netprox
