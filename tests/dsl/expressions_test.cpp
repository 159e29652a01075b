#include <fmt/format.h>

#include <random>

#include "tests/dsl/loading.hpp"

namespace netprox {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

class Expressions : public Loading {
 protected:
  /// Each expression must have these entries at x = (10, 20, 30) and t = 40.
  void expect(const std::vector<std::pair<std::string, Entries>>& cases) {
    write("t.csv", "site,body mass,2020,cost\nb,1,2,3\n007,4,5,6\nb,7,,9\n");
    for (const auto& [expression, entries] : cases) {
      SCOPED_TRACE(expression);
      const LoadedProblem loaded = load(fmt::format(R"(
          data A = [[1, 2, 3], [4, 5, 6]]  data v = [1, -2, 4]  data T = read("t.csv")
          param grid = 2.5  param λ = "b"
          network path(1)
          node i {{ var x[3]  var t  subject to {} == 0 }})",
                                                    "(" + expression + ")"));
      EXPECT_THAT(last_term(loaded.problem.node_shapes, 0), Pointwise(DoubleNear(1e-12), entries));
    }
  }
};

TEST_F(Expressions, BindByPrecedence) {
  expect({
      {"1 + 2 * 3 - 4 / 8", {6.5}},
      {"8 - 2 - 1", {5}},
      {"8 / 2 / 2", {2}},
      {"-2^2", {-4}},
      {"2^-1", {0.5}},
      {"2^3^2", {512}},
      {"2.*v", {2, -4, 8}},
      {"[.5, 5., 1e2, 1.5E-1, true, false]", {0.5, 5, 100, 0.15, 1, 0}},
      {"not 1 == 2", {1}},
      {"1 or 1 and 0", {1}},
      {"0 and v[9]", {0}},
      {"[1 < 2 <= 2, 3 > 2 > 2, 1 != 1]", {1, 0, 0}},
      {"-v' * v", {-21}},
      {"1 + # a comment\n 2", {3}},
  });
}

TEST_F(Expressions, WorkOnConstants) {
  expect({
      {"A * v", {9, 18}},
      {"A * A'", {14, 32, 32, 77}},
      {"[1, 2] * [3, 4]'", {3, 4, 6, 8}},
      {"v .* v ./ 2 + v^2", {1.5, 6, 24}},
      {"v > 0", {1, 0, 1}},
      {"A[2, :] + v", {5, 3, 10}},
      {"A[:, 2:3]", {2, 3, 5, 6}},
      {"v[[3, 1]]", {4, 1}},
      {"[rows(A), cols(A), len(A), cols(v), len(v[2:1])]", {2, 3, 6, 1, 0}},
      {"[sum(A), mean(v), min(v), max(A), l1(v)]", {21, 1, -2, 6, 7}},
      {"max(v, 0) + min(v, [0, 0, 9])", {1, -2, 8}},
      {"[sqrt(16), abs(-3), log(exp(2))]", {4, 3, 2}},
      {"eye(2) + ones(2, 2) + zeros(2, 2) + diag([1, 2])", {3, 1, 1, 4}},
      {"[min(eye(2)), max(-eye(2)), sum(exp(zeros(2, 2)))]", {0, 0, 4}},
      {"(2 * eye(3)) * diag(v) * v", {2, 8, 32}},
      {"stack(unit(2, 2), 7, diff(v), diag(A))", {0, 1, 7, -3, 6, 1, 5}},
      {"hcat(A[:, 1], eye(2))", {1, 1, 0, 4, 0, 1}},
      {"randn(2, 3, seed = 4)[2, 1] - randn(6, seed = 4)[4]", {0}},
  });
}

TEST_F(Expressions, WorkOnVariables) {
  expect({
      {"A * x - t", {100, 280}},
      {"A' * (A * (x - v))", {1339, 1772, 2205}},
      {"x' * A'", {140, 320}},
      {"[dot(v, x), x' * v, sum(x + 1), mean(x)]", {90, 90, 63, 20}},
      {"v .* x + x ./ v - x / 2", {15, -60, 112.5}},
      {"v * t", {40, -80, 160}},
      {"stack(x[2:3], t, 1, diff(x))", {20, 30, 40, 1, 10, 10}},
      {"[[t, 1], [x[1], x[2]]] * [1, 2]", {42, 50}},
      {"A * hcat(x, v)", {140, 9, 320, 18}},
      {"diag(reshape(stack(x, t), 2, 2))", {10, 40}},
      {"dot([[1, 2], [3, 4]], stack(x, t))", {300}},
      {"x - x + i.t", {40, 40, 40}},
  });
}

TEST_F(Expressions, WorkOnTablesAndText) {
  expect({
      {"T.cost + T[:, \"body mass\"]", {4, 10, 16}},
      {R"(T[1:2, ["cost", "2020"]])", {3, 2, 6, 5}},
      {R"(T[1:2, ["2020", "cost"]])", {2, 3, 5, 6}},
      {R"(drop(T, "site", "2020")[3, :])", {7, 9}},
      {"x[1:2] - T[1:1, 2:3]", {9, 18}},
      {"T[1:1, 2:3] * x[1:2]", {50}},
      {"T[2:3, :].cost", {6, 9}},
      {"select(T, site = λ).cost", {3, 9}},
      {"select(T, site = 7).cost", {6}},
      {"select(T, site = \"b\", cost = 9).cost", {9}},
      {"rows(select(T, site = i))", {0}},
      {R"(T.site == "007")", {0, 1, 0}},
      {R"(["{λ}{grid}-{i}" == "b2.5-1", "{{""}}" == "{{}}", ["a", "b"][2] == λ])", {1, 0, 1}},
  });
}

/// Random expressions of the wanted size in which K stands for a node's index.
class RandomExpressions {
 public:
  std::string scalar(int depth) {
    if (depth == 0) {
      return pick({"K", "2", "M[K, 2]", "(K > 2)", "T.a[K]", "(K == 1 or K == 4)", "0"});
    }
    const std::string a = scalar(depth - 1);
    const std::string v = vector(depth - 1);
    return pick({"(" + a + " - " + scalar(depth - 1) + ")", "sum(" + v + ")", "max(" + v + ")",
                 v + "[min(K, 3)]", "sum(M[1:K, :])", "sum(select(T, k = K).a)"});
  }

  std::string vector(int depth) {
    if (depth == 0) {
      return pick({"M[K, :]", "[1, K, 0]", "unit(3, min(K, 3))", "T.a[K:K + 2]", "ones(3)"});
    }
    const std::string v = vector(depth - 1);
    return pick({"(" + scalar(depth - 1) + " * " + v + ")", "(" + v + " + " + vector(0) + ")",
                 "(" + matrix(depth - 1) + " * " + v + ")", matrix(depth - 1) + "[2, :]"});
  }

  std::string matrix(int depth) {
    const std::string v = vector(depth);
    return pick({"M[K:K + 2, :]", "diag(" + v + ")", "hcat(" + v + ", eye(3)[:, 1:2])'",
                 "(K * eye(3) + diag(" + v + "))", "(M[1:3, :] * diag(" + v + "))"});
  }

  std::string affine(int depth) {
    if (depth == 0) {
      return pick({"x", "(x - " + vector(1) + ")", "[x[min(K, 3)], K, x[1]]"});
    }
    const std::string x = affine(depth - 1);
    return pick({"(" + matrix(1) + " * " + x + ")", "(" + vector(1) + " .* " + x + ")",
                 "(" + x + " - " + affine(depth - 1) + ")", "(" + x + "' * " + matrix(0) + ")'",
                 "(" + x + " + dot(" + vector(1) + ", x))", "(" + scalar(1) + " * " + x + ")"});
  }

 private:
  std::string pick(const std::vector<std::string>& choices) {
    return choices[random_() % choices.size()];
  }

  std::mt19937 random_{1};
};

std::string replaced(std::string text, char letter, const std::string& by) {
  for (auto at = text.find(letter); at != std::string::npos;
       at = text.find(letter, at + by.size())) {
    text.replace(at, 1, by);
  }
  return text;
}

TEST_F(Expressions, GiveEachOfManyNodesWhatConstantsAloneWould) {
  write("t.csv", "k,a\n1,3\n1,0\n2,-1\n4,2\n4,5\n4,1\n");
  const std::string top = R"(data T = read("t.csv")  data M = randn(6, 3, seed = 1) )";
  RandomExpressions random;
  for (int trial = 0; trial < 60; ++trial) {
    const std::string expression = random.affine(2);
    SCOPED_TRACE(expression);
    const auto together = load(top + "network path(4) node i { var x[3]  subject to " +
                               replaced(expression, 'K', "index(i)") + " == 0 }");
    for (Index node = 0; node < 4; ++node) {
      const auto alone = load(top + "data x = [10, 20, 30]  network path(1) node i { subject to " +
                              replaced(expression, 'K', std::to_string(node + 1)) + " == 0 }");
      EXPECT_THAT(last_term(together.problem.node_shapes, node),
                  Pointwise(DoubleNear(1e-6), last_term(alone.problem.node_shapes, 0)));
    }
  }
}

}  // namespace
}  // namespace netprox
