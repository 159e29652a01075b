#include <fmt/format.h>
#include <fmt/ranges.h>

#include <iterator>
#include <random>
#include <sstream>

#include "tests/dsl/loading.hpp"

namespace netprox {
namespace {

class Mistakes : public Loading {
 protected:
  struct Case {
    std::string text;  ///< with @ where the caret belongs
    std::vector<std::string> words;
  };

  /// Each case stands alone on line 2, between `before` and `after`.
  void expect(const std::string& before, const std::vector<Case>& cases,
              const std::string& after = "") const {
    for (auto [text, words] : cases) {
      SCOPED_TRACE(text.substr(0, 80));
      const std::size_t caret = text.find('@');
      std::string message = refusal(fmt::format("{}\n{}\n{}", before, text.erase(caret, 1), after));
      EXPECT_THAT(message, testing::StartsWith(fmt::format("model.prox:2:{}: error: ", caret + 1)));
      const std::size_t excerpt = message.find('\n');
      ASSERT_NE(excerpt, std::string::npos);
      message.erase(excerpt, message.find('\n', excerpt + 1) - excerpt);
      for (const std::string& word : words) {
        EXPECT_THAT(message, testing::HasSubstr(word));
      }
    }
  }

  void expect_at_node(const std::vector<Case>& cases) const {
    write("t.csv", "name,level\na,1\nb,\nc,high\n");
    expect(R"(data T = read("t.csv") network path(3) node i { var x[2] var beta port a)", cases,
           "}");
  }

  /// In each mutant, one token of a valid file has taken the place of another.
  void expect_placed_errors_in_mutants(const std::string& file) const {
    ASSERT_EQ(refusal(file), "");
    std::istringstream valid(file);
    const std::vector<std::string> tokens{std::istream_iterator<std::string>(valid), {}};
    std::mt19937 random(1);
    int accepted = 0;
    for (int trial = 0; trial < 1500; ++trial) {
      std::vector<std::string> changed = tokens;
      changed[random() % tokens.size()] = tokens[random() % tokens.size()];
      const std::string text = fmt::format("{}", fmt::join(changed, " "));
      const std::string message = refusal(text);
      accepted += message.empty() ? 1 : 0;
      ASSERT_TRUE(message.empty() || message.starts_with("model.prox:1:")) << text << message;
    }
    EXPECT_GT(accepted, 30);
  }
};

TEST_F(Mistakes, AreShownWithLineCaretPlaceAndHint) {
  EXPECT_EQ(refusal("network path(3)\r\nnode i {\r\n  var α[2]\r\n  cost l1(α[3 - index(i)])\r\n}"),
            "model.prox:4:12: error: the index 0 is out of range: the number of entries is 2\n"
            "    cost l1(α[3 - index(i)])\n"
            "             ^\n"
            "  at node 3\n"
            "  hint: indices count from 1");
}

TEST_F(Mistakes, OfSyntax) {
  expect_at_node({
      {"cost l1(x - [1, 2@)", {"']'"}},
      {"cost 2 @beta", {"operator"}},
      {"cost l1(x) + @}", {"an expression"}},
      {"subject to x @= 1", {"=="}},
      {"subject @x == 1", {"'to'"}},
      {"@minimize l1(x)", {"cost"}},
      {"@cots l1(x)", {"did you mean 'cost'"}},
      {"var @node", {"reserved"}},
      {"var y @= 0", {"let"}},
      {"cost sum(x[k] for k @= 1:2)", {"for k in 1:n"}},
      {"} cost sum(i.x for @(i, j) in edges", {"let d ="}},
      {"subject to x >@> 0", {"psd"}},
      {"data s = @\"open", {"quote"}},
      {"data s = @\"a{b\"", {"brace"}},
      {"data n = @9e308", {"range"}},
      {"@edge e(i, j) {", {"not closed"}},
  });
}

TEST_F(Mistakes, OfNames) {
  expect_at_node({
      {"cost l1(@bta)", {"did you mean 'beta'"}},
      {"cost @sum_square(x)", {"did you mean 'sum_squares'"}},
      {"cost l2_ball(x, @radios = 2)", {"did you mean 'radius'"}},
      {"cost @power(x)", {"'p'"}},
      {"cost l1(x - T.@levle)", {"did you mean 'level'"}},
      {"cost l1(@y) var y", {"before its use"}},
      {"cost l1(@x(1))", {"x[1]"}},
      {"cost @l1", {"l1(x)"}},
      {"} edge e(i, j) { cost e.@beta", {"i.beta or j.beta"}},
      {"var @x", {"already defined"}},
      {"subject to @beta: x == 0", {"already defined"}},
      {"} node i where false { cost l1(@nothing)", {"nothing"}},
      {"} node i where i < 3 { var y } node i { cost l1(@y)", {"node 3", "where"}},
      {"data own = 1 } edge e(i, j) { cost l1(i.x - j.@own)", {"private"}},
      {"} edge e(i, j) { cost l1(@x)", {"i.x or j.x"}},
      {"} edge e(i, j) { @port b", {"node block"}},
      {"} solve { @tolerance = 1", {"tol"}},
      {"} solve { method = @\"plian\"", {"did you mean 'plain'"}},
  });
}

TEST_F(Mistakes, OfConvexity) {
  expect_at_node({
      {"cost l2(x) - @l1(x)", {"convex"}},
      {"cost (2 - index(i)) * @l1(x)", {"convex", "node 3"}},
      {"cost beta @* l1(x)", {"convex"}},
      {"cost l1(beta @* x)", {"affine"}},
      {"cost 1 @/ beta", {"inv_pos"}},
      {"cost @sqrt(sum_squares(x))", {"neither convex nor concave", "l2(x)"}},
      {"cost 1 + @(abs(beta) - 1)^2", {"neither convex nor concave"}},
      {"cost @log(beta)", {"concave"}},
      {"subject to @l2(x) >= 1", {"convex"}},
      {"subject to @abs(beta) == 1", {"affine"}},
      {"let r = sqrt(l1(x))  report s = r  cost @x", {"sum"}},
      {"subject to x @!= 1", {"convex"}},
      {"subject to x @< 1", {"<="}},
      {"cost l2_ball(x, radius = 1) + @l2_ball(x, radius = beta)", {"constant"}},
      {"data r = @x - 1", {"constant"}},
  });
}

TEST_F(Mistakes, OfSizesAndNumbers) {
  expect_at_node({
      {"cost l1(ones(4, 5) @* x)", {"4 x 5", "2"}},
      {"cost l1(x + @[1, 2, 3])", {"2", "3"}},
      {"cost l1([1, 2] @* x)", {"dot", ".*"}},
      {"cost @x", {"sum"}},
      {"cost @consensus(x, beta)", {"consensus"}},
      {"cost l1(x@[1.5])", {"whole"}},
      {"cost l1(x[@[1, 2] > 0])", {"select"}},
      {"var y[@-1]", {"at least 0"}},
      {"subject to @a >= 0", {"stack(a)"}},
      {"cost l1(@toward(a, 2))", {"node 2", "none"}},
      {"subject to c: 0 <= x @<= 1", {"one relation"}},
      {"subject to x @>= inf", {"infinite"}},
      {"subject to @x == inf", {"finite"}},
      {"data n = 1 @/ (index(i) - 2)", {"zero", "node 2"}},
      {"data n = @sqrt(-1)", {"NaN"}},
      {"data n = 1e200 @* 1e200", {"overflows"}},
      {"cost @l1(1e200 * (1e200 * x))", {"overflows"}},
      {"cost l1(x - @T.level[index(i)])", {"t.csv", "line 3", "level", "node 2"}},
      {"cost @l2_ball(x, radius = 2 - index(i))", {"radius", "node 3"}},
  });
}

TEST_F(Mistakes, AtTheTop) {
  write("n.csv", "id,load,X\n1,5,0\n2,6,0\n");
  expect("param p = 1", {
                            {"data @p = 2", {"line 1"}},
                            {"network path(2) @network path(3)", {"only one"}},
                            {"network @5", {"graph"}},
                            {"data n = @num_nodes", {"after 'network'"}},
                            {"data D = @share(\"a.csv\", key = \"k\")", {"node block"}},
                            {"solve { relax = @2 }", {"relax"}},
                            {"plugin @\"absent\"", {"absent"}},
                        });
  expect(R"(network graph(nodes = read("n.csv"), edges = [[1, 2]]))",
         {
             {"node i { var @load }", {"column"}},
             {"node i { cost @load }", {"i.load"}},
             {"node i where i == 1 { var x } edge e(i, j) { cost l1(i.x - j.@x) }", {"node 2"}},
         });
  EXPECT_THAT(refusal("node i { var x }"), testing::HasSubstr("no 'network'"));
  settings.params = {{"lamda", "1"}};
  EXPECT_THAT(refusal("param lambda = 2"), testing::HasSubstr("did you mean 'lambda'"));
}

TEST_F(Mistakes, PastALimit) {
  const std::string deepest(200, '(');
  EXPECT_EQ(refusal("network path(1) data n = " + deepest + "1" + std::string(200, ')')), "");
  expect("", {
                 {"data n = " + deepest + "(@(((1", {"limit"}},
                 {"data n = " + std::string(201, '-') + "@" + std::string(99999, '-'), {"limit"}},
                 {"network @complete(1e7)", {"limit"}},
                 {"data A = @ones(1e6, 1e6)", {"limit"}},
                 {"network path(2) node i { var x[@1e12] }", {"limit"}},
                 {"data n = sum(a * b for a in 1:1e5 for @b in 1:1e5)", {"limit"}},
                 {"network path(1e5) node i { var x[@index(i)] }", {"limit"}},
                 {"network path(1e4) node i { var @x[1e7] }", {"limit"}},
                 {"network path(1e4) node i { data v = @randn(1e6, seed = index(i)) }", {"limit"}},
             });
}

TEST_F(Mistakes, AreToldForTheFirstNodeAtFault) {
  expect("network path(9) node i { var x[2]",
         {{"data a = 1 / (index(i) - 7)  var y[5 - index(i)]  cost l1(x@[index(i)])", {"node 3"}}},
         "}");
}

TEST_F(Mistakes, NeverEscapeAsAnythingButAnErrorWithItsPlace) {
  expect_placed_errors_in_mutants(
      R"(param n = 3 data A = [ [ 1 , 2 ] , [ 0 , 1 ] ] network ring ( n )
      node i where i < 9 and true { var x [ 2 ] port a [ len ( x ) ] data v = A [ 1 , : ]
        cost 2 * huber ( A ' * x - v , delta = index ( i ) ) + dot ( v , sum ( a ) )
        subject to c : stack ( a , x [ 1 : 1 ] ) <= inf }
      edge e ( i , j ) { var s cost zero_sum ( i . a , j . a ) subject to 0 <= s / n <= 1 })");
  expect_placed_errors_in_mutants(R"(network ring ( 3 ) var g [ 2 ] >= 0 , G [ 2 , 2 ]
      edge e ( i , j ) { var 0 <= f <= 1 let d = f ^ 2 }
      node i { var x [ 2 ] let r = norm ( x - g , 1 ) report q = r * x [ end ]
        cost max ( r , exp ( x [ 1 ] ) ) - log ( trace ( G ) ) + l2 ( j . x - x for j in neighbors ( i ) )
        subject to c : sum ( e . f for e in out_edges ( i ) if index ( e ) > 1 ) >= x [ k ] for k in 1 : 2 }
      subject to b : sum ( e . d for e in edges ) <= min ( i . x [ 1 ] for i in nodes )
      report all = [ i . r for i in nodes ])");
}

}  // namespace
}  // namespace netprox
