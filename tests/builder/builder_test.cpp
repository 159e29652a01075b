#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <netprox/netprox.hpp>

namespace netprox {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;
using Vector = std::vector<double>;

Graph path(Index nodes) {
  std::vector<Edge> edges;
  for (Index node = 1; node < nodes; ++node) {
    edges.push_back({node - 1, node});
  }
  return {nodes, edges};
}

Solution solve(const Problem& problem) {
  Options options;
  options.tol = 1e-9;
  Solution solution = Solver(problem, options).solve();
  EXPECT_EQ(solution.status, Status::solved) << solution.message;
  return solution;
}

void expect_near(std::span<const double> found, std::span<const double> expected) {
  EXPECT_THAT(Vector(found.begin(), found.end()),
              Pointwise(DoubleNear(1e-6), Vector(expected.begin(), expected.end())));
}

void expect_refusal(const std::function<void()>& call, const std::string& message) {
  EXPECT_THAT(call, testing::ThrowsMessage<Error>(HasSubstr(message)));
}

TEST(Builder, PlacesThatDifferOnlyInConstantsShareAShape) {
  Builder builder(path(5));
  for (Index i = 0; i < 4; ++i) {
    const auto node = builder.node(i);
    node.cost("huber", {i * node.var("x", i == 2 ? 3 : 2) - 7},
              {.arguments = {{"delta", i + 1.0}}});
  }
  const Problem problem = builder.build();
  ASSERT_EQ(problem.node_shapes.size(), 2);
  EXPECT_THAT(problem.node_shapes[0].members, ElementsAre(0, 1, 3));
  EXPECT_THAT(problem.node_shapes[1].members, ElementsAre(2));
  EXPECT_TRUE(problem.edge_shapes.empty());
  const Term& term = problem.node_shapes[0].terms.at(0);
  EXPECT_TRUE(term.map.offset.is_shared());
  EXPECT_EQ(term.map.coefficients.of(2)[1], 3);
  EXPECT_EQ(term.arguments.at(0).of(2)[0], 4);
  EXPECT_THAT(term.source.file, HasSubstr("builder_test.cpp"));
}

TEST(Builder, OneLineMayNameEachPlacesMultiplierDifferently) {
  Builder builder(path(2));
  for (Index i = 0; i < 2; ++i) {
    const auto node = builder.node(i);
    const Expression x = node.var("x");
    node.cost("sum_squares", {x});
    node.subject_to(x >= i + 1.0, i == 0 ? "first" : "second");
  }
  const Values values = solve(builder.build()).values;
  expect_near(values.node(0, "first"), Vector{2});
  expect_near(values.node(1, "second"), Vector{4});
}

TEST(Builder, HasVariablesAndTotalsOfTheNetwork) {
  // The nodes' x add up to 6 b; then 3 (2 b)^2 + (b - 13)^2 is least at b = 1.
  Builder builder(path(3));
  const auto all = builder.network();
  const Expression b = all.var("b");
  all.cost("sum_squares", {b - 13});
  all.subject_to(all.total("supply") >= 6 * b, "price");
  for (Index i = 0; i < 3; ++i) {
    const auto node = builder.node(i);
    const Expression x = node.var("x");
    node.cost("sum_squares", {x});
    node.add_to("supply", x);
    node.subject_to(node.var("echo") == node.network("b"));
  }
  const Values values = solve(builder.build()).values;
  expect_near(values.global("b"), Vector{1});
  expect_near(values.global("price"), Vector{4});
  expect_near(values.node(2, "x"), Vector{2});
  expect_near(values.node(1, "echo"), Vector{1});
}

TEST(Builder, ReachesEdgesAndNeighboursAndBoundsAFunction) {
  Builder builder(path(3));
  for (Index e = 0; e < 2; ++e) {
    builder.edge(e).subject_to(builder.edge(e).var("f") == e + 1.0);
    builder.node(2 * e).subject_to(builder.node(2 * e).var("x") == e + 3.0);
  }
  const auto middle = builder.node(1);
  const Expression t = middle.var("t");
  middle.bound("l2", {middle.of_edges("f").sum, middle.of_neighbours("x").sum - 3}, t);
  middle.cost(t);
  expect_near(solve(builder.build()).values.node(1, "t"), Vector{5});
}

TEST(Builder, WeightedConsensusGivesTheWeightedMean) {
  Builder builder(path(3));
  for (Index i = 0; i < 3; ++i) {
    const auto node = builder.node(i);
    node.cost("sum_squares", {node.var("x") - 6.0 * i}, {.weight = i + 1.0});
  }
  for (Index e = 0; e < 2; ++e) {
    const auto edge = builder.edge(e);
    edge.cost("consensus", {edge.from("x"), edge.to("x")});
  }
  const Solution solution = solve(builder.build());
  expect_near(solution.values.node(0, "x"), Vector{8});
  EXPECT_NEAR(solution.objective.value(), 64 + 2 * 4 + 3 * 16, 1e-6);
}

TEST(Builder, MultipliersFollowTheLagrangian) {
  Builder builder(path(1));
  const auto node = builder.node(0);
  const Expression x = node.var("x", 3);
  node.cost("sum_squares", {x});
  node.subject_to(x[0] >= 2, "above");
  node.subject_to(x[1] <= -3, "below");
  node.subject_to(x[2] == 5, "equal");
  const Values values = solve(builder.build()).values;
  expect_near(values.node(0, "x"), Vector{2, -3, 5});
  expect_near(values.node(0, "above"), Vector{4});
  expect_near(values.node(0, "below"), Vector{6});
  expect_near(values.node(0, "equal"), Vector{-10});
}

TEST(Builder, AgreesWithTheSameProblemAsText) {
  const std::string text = R"(
    network graph(nodes = [1, 2, 3, 4, 5], edges = [[1, 2], [3, 1], [1, 4], [2, 3]])
    node i {
      var x[2]  port a[2]  var t
      cost sum_squares([[1, 2], [0, 1], [3, index(i)]] * x - [1, 2, 3]) + sum_squares(t) + t / 2 + 1
      cost 0.3 * l1([1, -2] .* x, t)
      subject to sum(a) == x - [0.5, 1] * (index(i) - 2)
    }
    edge e(i, j) {
      var slack
      cost zero_sum(i.a, j.a) + sum_squares(j.a) + sum_squares(slack)
      cost l2_ball(i.x - j.x, radius = 4)
      subject to dot([1, 3], j.x) - sum(i.x) <= slack
    })";
  Builder builder(Graph(5, {{0, 1}, {2, 0}, {0, 3}, {1, 2}}));
  for (Index i = 0; i < 5; ++i) {
    const auto node = builder.node(i);
    const Expression x = node.var("x", 2);
    const Ports a = node.port("a", 2);
    const Expression t = node.var("t");
    node.cost("sum_squares",
              {Matrix::from_rows({{1, 2}, {0, 1}, {3, i + 1.0}}) * x - Vector{1, 2, 3}});
    node.cost("sum_squares", {t});
    node.cost(t / 2 + 1);
    node.cost("l1", {scaled({1, -2}, x), t}, {.weight = 0.3});
    node.subject_to(a.sum == x - Expression(Vector{0.5, 1}) * (i - 1.0));
  }
  for (Index e = 0; e < 4; ++e) {
    const auto edge = builder.edge(e);
    const Expression slack = edge.var("slack");
    edge.cost("zero_sum", {edge.from("a"), edge.to("a")});
    edge.cost("sum_squares", {stack({edge.to("a"), slack})});
    edge.cost("l2_ball", {edge.from("x") - edge.to("x")}, {.arguments = {{"radius", 4}}});
    edge.subject_to(dot({1, 3}, edge.to("x")) - sum(edge.from("x")) <= slack);
  }
  const Solution built = solve(builder.build());
  const Solution loaded = solve(load_text(text, "same.prox", Registry::standard()).problem);
  EXPECT_NEAR(built.objective.value(), loaded.objective.value(), 1e-6);
  for (Index i = 0; i < 5; ++i) {
    expect_near(built.values.node(i, "x"), loaded.values.node(i, "x"));
  }
  expect_near(built.values.port(0, 1, "a"), loaded.values.port(0, 1, "a"));
  expect_near(built.values.edge(3, "slack"), loaded.values.edge(3, "slack"));
}

TEST(Builder, RefusesBadTermsAndKeepsNothingOfThem) {
  Builder builder(path(2));
  const auto node = builder.node(1);
  const Expression x = node.var("x", 3);
  expect_refusal([&] { node.cost("l3", {x}); }, "node 2: no plugin has a function 'l3'");
  expect_refusal([&] { node.cost("l1", {x}, {.weight = -1}); }, "weight");
  expect_refusal([&] { node.cost("l1", {x}, {.weight = NAN}); }, "weight");
  expect_refusal([&] { node.cost("l1", {x}, {.arguments = {{"p", 2}}}); }, "no argument 'p'");
  expect_refusal([&] { node.cost("power", {x}); }, "'p' is required");
  expect_refusal([&] { node.cost("power", {x}, {.arguments = {{"p", 0.5}}}); }, "power: ");
  expect_refusal([&] { node.cost("power", {x}, {.arguments = {{"p", NAN}}}); }, "NaN");
  expect_refusal([&] { node.cost("power", {x}, {.arguments = {{"p", 2}, {"p", 3}}}); }, "twice");
  expect_refusal([&] { node.cost("huber", {x}, {.arguments = {{"delta", Vector{1, 2}}}}); },
                 "2 entries");
  expect_refusal([&] { node.cost("psd", {x}); }, "psd: ");
  expect_refusal([&] { node.cost("simplex", {}); }, "at least one entry");
  expect_refusal([&] { node.cost("l1", {x / 0}); }, "not finite");
  expect_refusal([&] { node.cost(x); }, "must be a scalar");
  expect_refusal([&] { node.subject_to(x <= INFINITY); }, "box");
  expect_refusal([&] { node.subject_to(x == 0, "x"); }, "already taken");
  expect_refusal([&] { node.port("x"); }, "already taken");
  expect_refusal([&] { node.var(""); }, "empty");
  expect_refusal([&] { node.var("y", -1); }, "limit");
  const Shape shape = builder.build().node_shapes.at(0);
  EXPECT_EQ(shape.variables.size(), 1);
  EXPECT_TRUE(shape.terms.empty());
}

TEST(Builder, KeepsPlacesApart) {
  Builder builder(path(2));
  Builder other(path(2));
  const Expression x = builder.node(0).var("x");
  const Expression y = builder.node(1).var("y");
  expect_refusal([&] { x - y; }, "two nodes or edges");
  expect_refusal([&] { builder.edge(0).cost("l1", {x}); }, "from() and to()");
  expect_refusal([&] { other.node(0).cost("l1", {x}); }, "another node");
  expect_refusal([&] { builder.edge(0).to("x"); }, "node 2 has no variable or port 'x'");
  expect_refusal([&] { builder.node(2); }, "index 2");
  expect_refusal([&] { builder.edge(1); }, "index 1");
}

TEST(Builder, RefusesMismatchedSizes) {
  const Expression x = Builder(path(1)).node(0).var("x", 3);
  expect_refusal([&] { x + Vector{1, 2}; }, "sizes 3 and 2");
  expect_refusal([&] { scaled({1, 2}, x); }, "sizes 2 and 3");
  expect_refusal([&] { dot({1}, x); }, "size 3");
  expect_refusal([&] { x[3]; }, "index 3");
  expect_refusal([&] { x.segment(1, -1); }, "no segment");
  expect_refusal([] { Matrix(2, 2, {1, 2, 3}); }, "3 entries");
  expect_refusal([] { Matrix::from_rows({{1, 2}, {3}}); }, "sizes 2 and 1");
}

}  // namespace
}  // namespace netprox
