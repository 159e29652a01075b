#include "run/report/report.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "run/report/chart.hpp"
#include "run/report/drawing.hpp"
#include "run/report/layout.hpp"

namespace netprox::report {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

Graph ring(Index nodes, std::vector<std::string> ids = {}) {
  std::vector<Edge> edges(nodes);
  for (Index node = 0; node < nodes; ++node) {
    edges[node] = {node, (node + 1) % nodes};
  }
  return {nodes, std::move(edges), std::move(ids)};
}

// The nodes share `numbers` out evenly, as their one variable.
Solution solution_of(Graph graph, std::vector<double> numbers, const std::string& name = "x",
                     std::vector<std::string> labels = {}) {
  Solution solution;
  solution.status = Status::solved;
  solution.objective = 12.5;
  const std::size_t size = numbers.size() / graph.num_nodes();
  Records& nodes = solution.values.nodes;
  nodes.layouts = {{{name, Quantity::Kind::variable, 0, size, std::move(labels)}}};
  nodes.layout.assign(graph.num_nodes(), 0);
  for (std::size_t node = 0; node < graph.num_nodes(); ++node) {
    nodes.start.push_back(node * size);
  }
  nodes.numbers = std::move(numbers);
  solution.values.edges.layout.assign(graph.num_edges(), Records::absent);
  solution.values.graph = std::make_shared<Graph>(std::move(graph));
  return solution;
}

auto has_only_finite_numbers() { return Not(ContainsRegex("[\"> ,M-](nan|inf)[\"< ,HV]")); }

TEST(SolvePage, ColoursAndListsTheValues) {
  const std::string page = solve_page(solution_of(ring(3), {-1, 0.25, 4}), {});
  EXPECT_THAT(page, HasSubstr("<td>3</td><td>-1</td><td>1.08333</td><td>4</td>"));
  EXPECT_THAT(page, HasSubstr("<td>2</td><td>0.25</td>"));
  EXPECT_THAT(page, HasSubstr(R"(class="c0"><title>node 1<)"));
  EXPECT_THAT(page, HasSubstr(R"(class="c8"><title>node 2<)"));
  EXPECT_THAT(page, HasSubstr(R"(class="c31"><title>node 3<)"));
  EXPECT_THAT(page, Not(ContainsRegex("https?:|src=|url\\(|@import")));
}

TEST(SolvePage, LabelsTheNodesOfASmallGraphOnly) {
  EXPECT_THAT(solve_page(solution_of(ring(3, {"dam", "b", "c"}), {1, 2, 3}), {}),
              HasSubstr(">dam</text>"));
  EXPECT_THAT(solve_page(solution_of(ring(50), std::vector<double>(50)), {}),
              Not(HasSubstr("</text>")));
}

TEST(SolvePage, NodesThatAgreeGetOneColour) {
  const std::string page = solve_page(solution_of(ring(3), {2, 2 + 1e-7, 2 - 1e-7}), {});
  EXPECT_THAT(page, HasSubstr(R"(data-paints="16 2,16 2,16 2,")"));
}

TEST(SolvePage, NoiseIsZeroAndHasOneColour) {
  const std::string page = solve_page(solution_of(ring(3), {1, 7e-273, 2, -3e-280, 3, 1e-290}), {});
  EXPECT_THAT(page, AllOf(HasSubstr(R"(data-paints="16 0,16 0,16 0,")"), Not(HasSubstr("e-2"))));
  EXPECT_THAT(solve_page(solution_of(ring(3), {7e-273, 0, 1e-280}), {}), Not(HasSubstr("e-2")));
  EXPECT_THAT(solve_page(solution_of(Graph(1, {}), {0.5, 2e-11, -1e-11, 9e-12}), {}),
              Not(HasSubstr("e-1")));
}

TEST(SolvePage, WhatIsLostInTheViolationIsNoise) {
  Solution solution = solution_of(ring(3), {1, 2e-8, 3e-5});
  solution.violation = 1e-4;
  EXPECT_THAT(solve_page(solution, {}), AllOf(Not(HasSubstr("2e-08")), HasSubstr(">3e-05<")));
}

TEST(SolvePage, SmallUnitsAreNoNoise) {
  EXPECT_THAT(solve_page(solution_of(ring(3), {1e9, 1, 1e9, 2, 1e9, 7}), {}), HasSubstr(">7<"));
  EXPECT_THAT(solve_page(solution_of(ring(3), {1e-40, 2e-40, -3e-40}), {}), HasSubstr(">2e-40<"));
  EXPECT_THAT(solve_page(solution_of(Graph(1, {}), {1e6, 2e-6}), {}), HasSubstr(">2e-06<"));
  EXPECT_THAT(solve_page(solution_of(ring(4), {1e9, 2, -3, 4}), {}), HasSubstr(">-3<"));
  EXPECT_THAT(solve_page(solution_of(Graph(1, {}), {1e4, 2e-13, -3e-13, 4e-13}, "beta",
                                     {"one", "gdp", "debt", "trade"}),
                         {}),
              HasSubstr(">-3e-13<"));
}

TEST(Drawing, OppositeEdgesBowApartAndPointTheirWay) {
  const std::vector<Position> positions{{0, 0}, {1, 0}};
  const Drawing drawing = draw(Graph(2, {{0, 1}, {1, 0}}), positions);
  ASSERT_EQ(drawing.edges.size(), 2);
  // The line is y = 190; each edge keeps to its own right, and its arrow's tip is ahead of x = 290.
  EXPECT_THAT(drawing.edges[0].attributes,
              AllOf(HasSubstr("Q290.0 206.0"), HasSubstr(" 296.0 198.0")));
  EXPECT_THAT(drawing.edges[1].attributes,
              AllOf(HasSubstr("Q290.0 174.0"), HasSubstr(" 284.0 182.0")));
  EXPECT_EQ(draw(Graph(2, {{0, 1}}), positions).edges[0].attributes,
            R"(d="M14.0 190.0 566.0 190.0")");
  EXPECT_THAT(draw(Graph(2, {{0, 1}}), positions, true).edges[0].attributes,
              HasSubstr(" 296.0 190.0"));
}

TEST(SolvePage, ShowsAPortAtTheFirstEndOfEachEdge) {
  Solution solution = solution_of(ring(3), {1, 2, 3, 4, 5, 6});
  solution.values.nodes.layouts = {{{"sent", Quantity::Kind::port, 0, 1, {}}}};
  EXPECT_THAT(solve_page(solution, {}),
              AllOf(HasSubstr("<td>1 → 2</td><td>1</td>"), HasSubstr("<td>2 → 3</td><td>4</td>"),
                    HasSubstr("<td>3 → 1</td><td>6</td>")));
}

TEST(SolvePage, LeavesOutWhatAnotherRankHolds) {
  Solution solution = solution_of(ring(3), {1, 777, 3});
  solution.values.nodes.layout[1] = Records::absent;
  EXPECT_THAT(solve_page(solution, {}), Not(HasSubstr(">777<")));
  EXPECT_EQ(coefficients(solution).at(0).value, 2);
}

TEST(SolvePage, UsersTextStaysText) {
  const std::string text = "<evil a=\"'&>";
  Solution solution = solution_of(ring(3, {text, "b", "c"}), {1, 2, 3}, text, {text});
  solution.message = text;
  SolveInput input;
  input.title = text;
  input.settings = {{text, text}};
  EXPECT_THAT(solve_page(solution, input),
              AllOf(Not(HasSubstr("<evil")), HasSubstr("&#60;evil a=&#34;&#39;&#38;&#62;")));
}

TEST(SolvePage, SurvivesExtremeNumbersAndNoValues) {
  const std::vector<Position> positions{{1e308, 0}, {-1e308, 0}, {0, 0}};
  SolveInput input;
  input.positions = positions;
  input.history = {{10, {0, 1e-320, 1e308}, 0.0}};
  EXPECT_THAT(solve_page(solution_of(ring(3), {1.7e308, -1.7e308, 1.7e308}), input),
              has_only_finite_numbers());
  EXPECT_THAT(solve_page(solution_of(Graph(1, {}), {0}), {}), has_only_finite_numbers());
  EXPECT_THAT(solve_page(Solution(), {}), HasSubstr("numerical_error"));
}

TEST(SolvePage, StaysSmallOnALargeGraphAndALongRun) {
  std::vector<double> numbers(200'000);
  std::iota(numbers.begin(), numbers.end(), 0);
  SolveInput input;
  for (int round = 10; round <= 200'000; round += 10) {
    input.history.push_back({round, {1.0 / round, 2.0 / round, 3.0 / round}, {}});
  }
  const std::string page = solve_page(solution_of(ring(200'000), numbers), input);
  EXPECT_LT(page.size(), 500'000);
  EXPECT_THAT(page, HasSubstr("<td>200,000</td><td>0</td><td>99999.5</td><td>199999</td>"));
}

TEST(Drawing, ALatticeFillsEveryCell) {
  constexpr Index side = 50;
  const Drawing drawing = draw(Graph(side * side, {}), row_layout(side * side));
  ASSERT_EQ(drawing.nodes.size(), side * side);
  EXPECT_THAT(drawing.nodes[side + 1].members, testing::ElementsAre(side + 1));
}

TEST(Layout, ARingComesOutRound) {
  const std::vector<Position> positions = distance_layout(ring(40));
  const double radius = std::hypot(positions[0].x, positions[0].y);
  EXPECT_GT(radius, 5);
  for (const Position& at : positions) {
    EXPECT_NEAR(std::hypot(at.x, at.y), radius, 0.05 * radius);
  }
}

TEST(Chart, TicksTellCloseValuesApart) {
  Chart chart;
  chart.series = {{"", {{0, 1000.001}, {1, 1000.0065}}}};
  EXPECT_THAT(draw(chart), AllOf(HasSubstr(">1000.002<"), HasSubstr(">1000.003<")));
  chart.series = {{"", {{0, -1.7e308}, {0, 1.7e308}, {NAN, 1}}}};
  EXPECT_THAT(draw(chart), has_only_finite_numbers());
}

TEST(Coefficients, AreMeansUnderTheirLabels) {
  const auto means = coefficients(solution_of(ring(2), {1, 10, 3, 30}, "beta", {"age", "bmi"}));
  ASSERT_EQ(means.size(), 2);
  EXPECT_EQ(means[1].name, "beta[bmi]");
  EXPECT_EQ(means[1].value, 20);
}

TEST(BatchPage, PlotsAlongTheParamWithTheMostValues) {
  BatchInput input{"path", {"seed", "lambda"}, {}};
  for (const char* seed : {"1", "2"}) {
    for (const char* lambda : {"10", "0.1", "1"}) {
      input.runs.push_back(
          {"a.prox", {seed, lambda}, "solved", "", 3.0, 10, 0.1, "run", {{"x", 2}}});
    }
  }
  input.runs[1].status = "max_rounds";
  const std::string page = batch_page(input);
  EXPECT_THAT(page, AllOf(HasSubstr(">lambda</text>"), HasSubstr("Coefficients: seed = 2"),
                          HasSubstr(R"(class="hollow")"), HasSubstr("<dt>solved</dt><dd>5</dd>")));
  // Ascending, and evenly spaced on a logarithmic axis.
  EXPECT_THAT(page, HasSubstr(R"(points="73.8,174.0 310.0,174.0 546.2,174.0 ")"));
}

TEST(BatchPage, GivesACoefficientThatDwarfsTheRestAChartOfItsOwn) {
  BatchInput input{"path", {"k"}, {}};
  for (const int k : {1, 2}) {
    input.runs.push_back({"a.prox",
                          {std::to_string(k)},
                          "solved",
                          "",
                          3.0,
                          10,
                          0.1,
                          "run",
                          {{"intercept", 5000}, {"slope", 0.1 * k}}});
  }
  // The slope climbs from the bottom of a chart to its top.
  EXPECT_THAT(batch_page(input),
              HasSubstr(R"(<title>slope</title><polyline points="73.8,329.5 546.2,18.5 ")"));
  input.runs[1].file = "b.prox";
  EXPECT_THAT(batch_page(input), Not(HasSubstr("<polyline")));
}

TEST(BatchPage, UsersTextStaysText) {
  const std::string text = "<evil\">";
  const BatchRun run{text, {text}, text, text, 1.0, 0, 0, "javascript:a#\"", {{text, 1}}};
  EXPECT_THAT(batch_page({text, {text}, {run, run}}),
              AllOf(Not(HasSubstr("<evil")), HasSubstr(R"("./javascript%3Aa%23%22/report.html")")));
  EXPECT_THAT(batch_page({}), HasSubstr("Nothing to plot"));
}

}  // namespace
}  // namespace netprox::report
