#include <cmath>

#include "tests/dsl/loading.hpp"

namespace netprox {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::SizeIs;

using Blocks = Loading;

Entries of_member(const Constants& constants, std::size_t member) {
  return {constants.of(member), constants.of(member) + constants.size()};
}

TEST_F(Blocks, KeepALargeGridInOneShapeWithSharedMaps) {
  const Problem problem = load(R"(
      data Y = randn(10000, 2, seed = 1)
      network grid(100, 100)
      node i { var x[2]  cost sum_squares(x - Y[index(i), :]) }
      edge e(i, j) { cost 1 / index(e) * l2(i.x - j.x) })")
                              .problem;
  ASSERT_THAT(problem.node_shapes, SizeIs(1));
  ASSERT_THAT(problem.edge_shapes, SizeIs(1));
  EXPECT_TRUE(problem.node_shapes[0].terms[0].map.coefficients.is_shared());
  EXPECT_FALSE(problem.node_shapes[0].terms[0].map.offset.is_shared());
  const Term& jump = problem.edge_shapes[0].terms[0];
  EXPECT_TRUE(jump.map.offset.is_shared());
  EXPECT_THAT(jump.map.columns, ElementsAre(0, 2, 1, 3));
  EXPECT_EQ(*jump.weight.of(7), 0.125);
}

TEST_F(Blocks, SplitShapesOnlyByStructure) {
  write("t.csv", "site,y\n1,5\n3,6\n1,7\n4,8\n");
  const Problem problem = load(R"(
      network path(5)
      node i {
        data mine = select(read("t.csv"), site = i)
        var  x[rows(mine)]
        cost l1(x - mine.y)
      })")
                              .problem;
  ASSERT_THAT(problem.node_shapes, SizeIs(3));
  EXPECT_THAT(problem.node_shapes[2].members, ElementsAre(2, 3));
  EXPECT_THAT(last_term(problem.node_shapes, 0), ElementsAre(5, 13));
  EXPECT_THAT(last_term(problem.node_shapes, 1), IsEmpty());
  EXPECT_THAT(last_term(problem.node_shapes, 3), ElementsAre(2));
}

TEST_F(Blocks, ReuniteNodesThatPartedToReadTheirFiles) {
  write("y1.csv", "1\n2\n");
  write("y2.csv", "3\n");
  write("y3.csv", "4\n5\n");
  const Problem problem = load(R"(
      network path(3)
      node i { data y = read("y{i}.csv")  var x[len(y)]  cost y[1] * huber(x - y, delta = sum(y)) })")
                              .problem;
  ASSERT_THAT(problem.node_shapes, SizeIs(2));
  EXPECT_THAT(problem.node_shapes[0].members, ElementsAre(0, 2));
  const Term& term = problem.node_shapes[0].terms[0];
  EXPECT_TRUE(term.map.coefficients.is_shared());
  EXPECT_THAT(at_tens(term.map, 0), ElementsAre(9, 18));
  EXPECT_THAT(at_tens(term.map, 1), ElementsAre(6, 15));
  EXPECT_EQ(*term.weight.of(1), 4);
  EXPECT_EQ(*term.arguments[0].of(1), 9);
}

TEST_F(Blocks, AddUpAndSeeEarlierNames) {
  const Problem problem = load(R"(
      data a = 100
      network path(4)
      node i { var x }
      node k where k > 2 { data a = index(k) }
      node i where i != 4 { cost l1(x - a) }
      node i where a == 4 { cost l1(x + a) })")
                              .problem;
  EXPECT_THAT(last_term(problem.node_shapes, 0), ElementsAre(-90));
  EXPECT_THAT(last_term(problem.node_shapes, 2), ElementsAre(7));
  EXPECT_THAT(last_term(problem.node_shapes, 3), ElementsAre(14));
}

TEST_F(Blocks, ReadACellOnlyWhereTheConditionNeedsIt) {
  write("n.csv", "id,kind,Cap\na,load,\nb,gen,5\nc,gen,0\n");
  const Problem problem = load(R"(
      network graph(nodes = read("n.csv"), edges = [])
      node i where i.kind == "gen" and i.cap > 0 { var x  cost l1(x - i.cap) })")
                              .problem;
  ASSERT_THAT(problem.node_shapes, SizeIs(1));
  EXPECT_THAT(problem.node_shapes[0].members, ElementsAre(1));
  EXPECT_THAT(last_term(problem.node_shapes, 1), ElementsAre(5));
}

TEST_F(Blocks, UsePortsInEdgeOrder) {
  const auto at = [&](Index node, const std::string& expression) {
    return last_term(load(R"(network graph(nodes = [1, 2, 3, 4], edges = [[3, 1], [1, 2]])
                             node i { port a[2] }
                             node i where index(i) == )" +
                          std::to_string(node + 1) + " { cost l1(" + expression + ") }")
                         .problem.node_shapes,
                     node);
  };
  EXPECT_THAT(at(0, "sum(a)"), ElementsAre(40, 60));
  EXPECT_THAT(at(0, "stack(a)"), ElementsAre(10, 20, 30, 40));
  EXPECT_THAT(at(0, "toward(a, 2)"), ElementsAre(30, 40));
  EXPECT_THAT(at(3, "sum(a) + 1"), ElementsAre(1, 1));

  const Problem star =
      load("network star(4) node i { var x[2]  port a[2]  cost consensus(x, a) }").problem;
  EXPECT_THAT(star.node_shapes[0].terms[0].part_sizes, ElementsAre(2, 2, 2, 2));
  EXPECT_THAT(star.node_shapes[1].terms[0].part_sizes, ElementsAre(2, 2));
}

TEST_F(Blocks, GiveAnEdgeOnlyTheVariablesThatItUses) {
  write("e.csv", "from,to,cost\n1,2,3\n");
  const Problem problem = load(R"(
      network graph(edges = read("e.csv"))
      node i { var big[9]  var x }
      edge e(i, j) { var x  cost len(i.big) * j.x + e.cost * e.x })")
                              .problem;
  const Shape& edge = problem.edge_shapes.at(0);
  ASSERT_THAT(edge.variables, SizeIs(2));
  EXPECT_EQ(edge.variables[0].owner, Variable::Owner::self);
  EXPECT_EQ(edge.variables[1].owner, Variable::Owner::to);
  EXPECT_EQ(edge.terms.at(0).kind, Term::Kind::linear);
  EXPECT_THAT(last_term(problem.edge_shapes, 0), ElementsAre(9 * 20 + 3 * 10));
}

TEST_F(Blocks, SpreadWeightsOverASumOfCosts) {
  const Problem problem =
      load("network path(1) node i { var x  cost (l1(x) + 3 * huber(x, delta = 4) - x) * 4 / 2 }")
          .problem;
  const std::vector<Term>& terms = problem.node_shapes.at(0).terms;
  ASSERT_THAT(terms, SizeIs(3));
  EXPECT_EQ(*terms[0].weight.of(0), 2);
  EXPECT_EQ(*terms[1].weight.of(0), 6);
  EXPECT_THAT(of_member(terms[1].arguments.at(0), 0), ElementsAre(4));
  EXPECT_EQ(terms[1].source.text, "huber(x, delta = 4)");
  EXPECT_THAT(at_tens(terms[2].map, 0), ElementsAre(-20));
}

TEST_F(Blocks, TurnInequalitiesIntoBoxes) {
  const Problem problem = load(R"(network path(1) node i {
        var x[2]
        subject to [4, inf] >= x >= -1
        subject to floor: x >= [3, -inf]
      })")
                              .problem;
  const std::vector<Term>& terms = problem.node_shapes.at(0).terms;
  ASSERT_THAT(terms, SizeIs(2));
  EXPECT_THAT(of_member(terms[0].arguments[0], 0), ElementsAre(-1));
  EXPECT_THAT(of_member(terms[0].arguments[1], 0), ElementsAre(4, INFINITY));
  EXPECT_EQ(terms[1].multiplier, "floor");
  EXPECT_THAT(at_tens(terms[1].map, 0), ElementsAre(3 - 10, -20));
  EXPECT_THAT(of_member(terms[1].arguments[1], 0), ElementsAre(0, INFINITY));
}

TEST_F(Blocks, NameFilesAndEntriesAsTheDataSpellsThem) {
  write("e.csv", "from,to\n007,8\n");
  write("X007.csv", "age,dose,y\n1,2,3\n");
  write("X8.csv", "age,dose,y\n4,5,6\n");
  const LoadedProblem loaded = load(R"(
      network graph(edges = read("e.csv"))
      node i { data X = drop(read("X{i}.csv"), "y")  var b[cols(X)]  cost l1(X * b) })");
  EXPECT_THAT(loaded.problem.node_shapes.at(0).variables[0].labels, ElementsAre("age", "dose"));
  EXPECT_THAT(last_term(loaded.problem.node_shapes, 1), ElementsAre(140));
  EXPECT_THAT(loaded.inputs, ElementsAre(folder / "e.csv", folder / "X007.csv", folder / "X8.csv"));
}

TEST_F(Blocks, TakeParamsAndOptions) {
  write("07.csv", "5\n6\n");
  settings.params = {{"n", "2"}, {"on", "true"}, {"day", "07"}};
  const LoadedProblem loaded = load(R"(
      param n = 9  param on = false  param day = "01"
      network path(n)
      node i where on { var x  cost l1(x - read("{day}.csv")[index(i)]) }
      solve { method = "plain", tol = 1 / n  max_rounds = 1e3 relax = 1.5 })");
  EXPECT_THAT(last_term(loaded.problem.node_shapes, 1), ElementsAre(4));
  EXPECT_EQ(loaded.options.method, Method::plain);
  EXPECT_EQ(loaded.options.tol, 0.5);
  EXPECT_EQ(loaded.options.max_rounds, 1000);
  EXPECT_EQ(loaded.options.relax, 1.5);
}

TEST_F(Blocks, WarnOfWhatWouldBeLeftOutQuietly) {
  write("n.csv", "id,kind,open\nnorth,gen,yes\nsouth,Gen,no\n");
  write("t.csv", "site,y\nnorth,1\nsuoth,2\n");
  settings.params = {{"loss", "hnge"}};
  const auto warnings = [&](const std::string& condition) {
    return load(R"(param loss = "square"  network graph(nodes = read("n.csv"), edges = [])
                   node i where )" +
                condition + " { var x }")
        .warnings;
  };
  EXPECT_THAT(warnings(R"(i == "north" or i.open == "maybe" or loss == "other")"), IsEmpty());
  EXPECT_THAT(warnings(R"(i == "nort")"), ElementsAre(HasSubstr("did you mean 'north'")));
  EXPECT_THAT(warnings("3 == i"), ElementsAre(HasSubstr("no node has the id 3")));
  EXPECT_THAT(warnings("i < 3"), ElementsAre(HasSubstr("north is a name")));
  EXPECT_THAT(warnings(R"(i.kind == "gen")"), ElementsAre(HasSubstr("Gen")));
  EXPECT_THAT(warnings("i.open == true"), ElementsAre(HasSubstr("yes")));
  EXPECT_THAT(warnings(R"(loss == "hinge")"), ElementsAre(HasSubstr("did you mean 'hinge'")));
  EXPECT_THAT(warnings(R"(rows(select(read("t.csv"), site = i)))"),
              ElementsAre(HasSubstr("suoth")));
  EXPECT_THAT(load("param loss = 1 network path(2) node i { var x  cost l2_ball(x, 2) }").warnings,
              ElementsAre(HasSubstr("radius")));
}

}  // namespace
}  // namespace netprox
