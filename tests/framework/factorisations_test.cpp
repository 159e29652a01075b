// Each special factorisation gives the rounds of the general one that it stands in for.
#include "framework/compile/program.hpp"
#include "framework/support/fast_paths.hpp"
#include "tests/framework/solving.hpp"

namespace netprox {
namespace {

Numbers after_plain_rounds(const Problem& problem) {
  const Options options{.method = Method::plain, .tol = 0, .max_rounds = 12, .step = 0.7};
  return Solver(problem, options).solve().values.nodes.numbers;
}

/// `plain` compares the proxes themselves; `auto` adds changes of step, and steps for each entry.
void expect_no_change_from(FastPath path, const std::string& text, const std::string& rule) {
  SCOPED_TRACE(text);
  const Problem problem = problem_of(text);
  EXPECT_THAT(rules_of(Solver(problem)), testing::Contains(testing::HasSubstr(rule)));
  const Numbers values = after_plain_rounds(problem);
  const double objective = answer_to(text, {.tol = 1e-7}).objective.value();
  const WithoutFastPath without(path);
  EXPECT_THAT(after_plain_rounds(problem), is_near(values, 1e-8));
  EXPECT_NEAR(answer_to(text, {.tol = 1e-7}).objective.value(), objective,
              1e-5 * std::abs(objective));
}

TEST(Factorisations, SideBySideGiveWhatEachGivesAlone) {
  const std::string text = R"(
    network ring(11)
    node i {
      var x[70]
      cost index(i) * sum_squares(diff(x) - randn(69, seed = index(i))) + l1(diff(diff(x[1:9])))
      subject to total: x[1] + index(i) * x[70] == 1
      subject to 2 * x[1] + 2 * index(i) * x[70] == 2
    }
    edge e(i, j) { cost sum_squares(i.x - j.x) })";
  const Program program = compile(problem_of(text), {}, single_process());
  EXPECT_EQ(program.second_half.front().block->lanes(), 4);
  expect_no_change_from(FastPath::lanes, text, "sparse factorisation");
}

TEST(Factorisations, SmallDenseOnesSideBySideGiveWhatEachGivesAlone) {
  const std::string text = R"(
    network ring(11)
    node i {
      var x[4]
      cost index(i) * sum_squares(randn(3, 4, seed = index(i)) * x - index(i)) + x[2]^2 + x[3]
      cost huber(randn(6, 4, seed = 20 + index(i)) * x - 1)
    }
    edge e(i, j) { cost sum_squares(i.x - j.x) })";
  const Program program = compile(problem_of(text), {}, single_process());
  EXPECT_EQ(program.second_half.front().block->lanes(), 4);
  expect_no_change_from(FastPath::lanes, text, "dense factorisation");
}

TEST(Factorisations, OneServesAllPlacesThatShareAMatrix) {
  for (const int rows : {20, 60}) {
    expect_no_change_from(FastPath::shared,
                          fmt::format(R"(
      network ring(33)
      data A = randn({0}, 32, seed = 1)
      node i {{
        var x[32]
        cost index(i) * sum_squares(A * x - randn({0}, seed = index(i)))
        cost sum_squares(x) / index(i) + dot(randn(32, seed = 50 + index(i)), x)
      }}
      node i where i == 5 {{ cost l1(x) }}
      edge e(i, j) {{ cost l2(i.x - j.x) }})",
                                      rows),
                          "one decomposition");
  }
}

TEST(Factorisations, TallRowsLeaveOnlyTheirBorder) {
  expect_no_change_from(FastPath::border, R"(
    network path(2)
    node i {
      data X = randn(1100, 3, seed = index(i))
      var b[4]
      port a[1100]
      var slack[1100]
      subject to X * b[1:3] + (1 + X[:, 1] .* X[:, 1]) .* sum(a) + slack == 1
      subject to sum(b) == 1
      cost sum_squares(slack - X[:, 2]) + huber(X * b[2:4] - 2) + sum(b .* [1, 2, 3, 4])
    }
    edge e(i, j) { cost consensus(i.b, j.b) + zero_sum(i.a, j.a) + sum_squares(i.a) })",
                        "what the rows share");
}

TEST(Factorisations, ASparseQuadraticFormStaysSparseThoughItIsSingular) {
  const std::string start = R"(
    network path(2)
    data n = 210
    data D = eye(n)[2:n, :] - eye(n)[1:n - 1, :]
    edge e(i, j) { cost l1(i.x - j.x) })";
  const auto with_cost = [&](const std::string& cost) {
    const std::size_t edges = start.find("edge e");
    return fmt::format("{}node i {{ var x[n]  cost {} + l1(x - randn(n, seed = index(i))) }}\n{}",
                       start.substr(0, edges), cost, start.substr(edges));
  };
  const std::string text = with_cost("quad_form(x, P = D' * D)");
  EXPECT_THAT(rules_of(Solver(problem_of(text))), testing::Contains("exact: sparse factorisation"));
  EXPECT_THAT(after_plain_rounds(problem_of(text)),
              is_near(after_plain_rounds(problem_of(with_cost("sum_squares(diff(x))"))), 1e-9));
}

}  // namespace
}  // namespace netprox
