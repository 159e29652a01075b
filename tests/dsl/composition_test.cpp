// Convex expressions, against their values worked out here and against closed forms.
#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <random>

#include "tests/dsl/modelling.hpp"

namespace netprox {
namespace {

using Composition = Modelling;

/// A function of the variables a and b.
struct Tree {
  std::string text;
  std::function<double(double, double)> at;
};

/// Draws expressions that are convex by the rules, and finite where a and b are from -1 to 1.
class Grower {
 public:
  explicit Grower(unsigned seed) : random_(seed) {}

  Tree affine() {
    const double p = number();
    const double q = number();
    const double r = number();
    return {fmt::format("({} * a + {} * b + {})", p, q, r),
            [=](double a, double b) { return p * a + q * b + r; }};
  }

  Tree convex(int depth) {
    if (depth == 0) {
      return leaf();
    }
    const Tree u = convex(depth - 1);
    const Tree v = convex(static_cast<int>(random_() % depth));
    switch (random_() % 7) {
      case 0:
        return join("({} + 0.5 * {})", u, v, [](double s, double t) { return s + t / 2; });
      case 1:
        return join("max({}, {})", u, v, [](double s, double t) { return std::max(s, t); });
      case 2:
        return join("log_sum_exp({}, {})", u, v,
                    [](double s, double t) { return std::log(std::exp(s) + std::exp(t)); });
      case 3:
        return join("l2(max({}, 0), pos({}))", u, v, [](double s, double t) {
          return std::hypot(std::max(s, 0.0), std::max(t, 0.0));
        });
      case 4:
        return join("(max({}, 0)^1.5 / 4 + {})", u, v,
                    [](double s, double t) { return std::pow(std::max(s, 0.0), 1.5) / 4 + t; });
      case 5:
        return join("(0 - 9 * log(min(50 - {}, 50 - {}) / 50))", u, v,
                    [](double s, double t) { return -9 * std::log(1 - std::max(s, t) / 50); });
      default:
        return join("(logistic({}) - 2 * sqrt(50 - {}) + 14)", u, v, [](double s, double t) {
          return std::log1p(std::exp(s)) - 2 * std::sqrt(50 - t) + 14;
        });
    }
  }

 private:
  double number() { return (static_cast<int>(random_() % 16) - 7.5) / 8; }

  static Tree join(const char* form, const Tree& u, const Tree& v,
                   double (*outer)(double, double)) {
    return {fmt::format(fmt::runtime(form), u.text, v.text),
            [=](double a, double b) { return outer(u.at(a, b), v.at(a, b)); }};
  }

  Tree leaf() {
    const Tree u = affine();
    const Tree v = affine();
    switch (random_() % 7) {
      case 0:
        return join("(abs({}) + {})", u, v, [](double s, double t) { return std::abs(s) + t; });
      case 1:
        return join("({}^2 / 2 + {})", u, v, [](double s, double t) { return s * s / 2 + t; });
      case 2:
        return join("(exp({} / 2) + inv_pos({} + 4))", u, v,
                    [](double s, double t) { return std::exp(s / 2) + 1 / (t + 4); });
      case 3:
        return join("norm([{}, {}], inf)", u, v,
                    [](double s, double t) { return std::max(std::abs(s), std::abs(t)); });
      case 4:
        return join("quad_over_lin({}, {} + 4)", u, v,
                    [](double s, double t) { return s * s / (t + 4); });
      case 5:
        return join("kl_div({} + 4, {} + 5)", u, v, [](double s, double t) {
          return (s + 4) * std::log((s + 4) / (t + 5)) - s + t + 1;
        });
      default:
        return join("(4 - geo_mean([{} + 4, {} + 4]))", u, v,
                    [](double s, double t) { return 4 - std::sqrt((s + 4) * (t + 4)); });
    }
  }

  std::mt19937 random_;
};

/// The least cost on a grid over the square, among the points where `bounded` is at most `limit`.
double least_on_grid(const Tree& cost, const Tree& bounded, double limit) {
  constexpr int half = 40;
  double least = HUGE_VAL;
  for (int r = -half; r <= half; ++r) {
    for (int c = -half; c <= half; ++c) {
      const double a = 1.0 * r / half;
      const double b = 1.0 * c / half;
      least = bounded.at(a, b) <= limit ? std::min(least, cost.at(a, b)) : least;
    }
  }
  return least;
}

TEST_F(Composition, RandomModelsReachAPointThatNoOtherBeats) {
  const std::array<const char*, 3> places{"network path(1) node i {{ {} }}",
                                          "network path(2) edge e(i, j) {{ {} }}",
                                          "network ring(3) {}"};
  for (unsigned seed = 0; seed < 90; ++seed) {
    Grower grower(seed);
    const Tree cost = grower.convex(static_cast<int>(seed / 3 % 3));
    const Tree bounded = grower.convex(static_cast<int>(seed / 9 % 3));
    const double limit = bounded.at(0, 0) + 0.1;
    const std::string text =
        fmt::format(fmt::runtime(places[seed % 3]),
                    fmt::format("var -1 <= a <= 1, -1 <= b <= 1  cost {}  subject to {} <= {}",
                                cost.text, bounded.text, limit));
    SCOPED_TRACE(text);
    const Solution solution = run(text, 1e-6);
    ASSERT_EQ(solution.status, Status::solved) << solution.message;
    const auto value = [&](const char* name) {
      const Values& values = solution.values;
      const auto at_place = [&] {
        return seed % 3 == 0 ? values.node(0, name) : values.edge(0, name);
      };
      return seed % 3 == 2 ? values.global(name)[0] : at_place()[0];
    };
    const double reached = cost.at(value("a"), value("b"));
    EXPECT_NEAR(solution.objective.value_or(NAN), reached, 1e-4);
    EXPECT_LE(bounded.at(value("a"), value("b")), limit + 1e-4);
    EXPECT_LE(reached, least_on_grid(cost, bounded, limit) + 1e-4);
  }
}

TEST_F(Composition, BoundsAndNestsAPluginOfTheFirstAbi) {
  const std::string start =
      "plugin \"" NETPROX_BUILD_DIR "/plugin_fixtures/ridge\" network path(1) node i { var x[2] ";
  const Values bounded =
      solve(start + "cost -3 * x[1] - 4 * x[2]  subject to room: ridge(x, gain = 4) <= 100 }")
          .values;
  expect_near(bounded.node(0, "x"), {3, 4});
  expect_near(bounded.node(0, "room"), {0.125});
  // Both arguments are equal at the least of their maximum.
  const Values nested = solve(start + "cost max(ridge(x), ridge(x - [3, 0], gain = 4)) }").values;
  expect_near(nested.node(0, "x"), {2, 0});
  // It is even, so it rises from 0; but nothing more is known of it.
  EXPECT_EQ(refusal(start + "cost ridge(abs(x)) }"), "");
  EXPECT_THAT(refusal(start + "cost ridge(abs(x) - 1) }"), testing::HasSubstr("abs(x)"));
}

TEST_F(Composition, TakesMatrixVariables) {
  const Values values = solve(R"(network path(1) node i {
      data S = [[2, 1], [1, 2]]
      var X[2, 2], Y[2, 2], t
      cost trace(S * X) - log_det(X) + sum_squares(Y - S) + lambda_max(S - t * eye(2)) + t^2
      subject to sigma_max(Y) <= 2 })")
                            .values;
  expect_near(values.node(0, "X"), {2.0 / 3, -1.0 / 3, -1.0 / 3, 2.0 / 3});
  expect_near(values.node(0, "Y"), {1.5, 0.5, 0.5, 1.5});
  expect_near(values.node(0, "t"), {0.5});
}

TEST_F(Composition, WeighsEachEntryAndEachItem) {
  const Values values = solve(R"(network path(1) node i {
      data w = [1, 0, 4]
      var x[3], y[2]
      cost sum((x - 3)^2 + w .* abs(x))
      cost k * exp(y[k]) - 2 * y[k] for k in 1:2 })")
                            .values;
  expect_near(values.node(0, "x"), {2.5, 3, 1});
  expect_near(values.node(0, "y"), {std::numbers::ln2, 0});
}

TEST_F(Composition, WarnsOfANormThatMayBeTakenForTheSpectralOne) {
  const std::string start = "network path(1) node i { var X[2, 2] cost ";
  EXPECT_THAT(load(start + "norm(X, 2) }").warnings,
              testing::ElementsAre(testing::HasSubstr("sigma_max")));
  EXPECT_THAT(load(start + "norm(X, \"fro\") + norm(X[1, :], 2) }").warnings, testing::IsEmpty());
}

}  // namespace
}  // namespace netprox
