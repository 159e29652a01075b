// The bundled functions against independent versions of them.
#include <numbers>

#include "framework/verify/arithmetic.hpp"
#include "framework/verify/test_cases.hpp"
#include "tests/plugins/naive.hpp"
#include "tests/plugins/support.hpp"

namespace netprox::verification {
namespace {

using naive::Real;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;

constexpr double inf = HUGE_VAL;

struct Case {
  std::string name;
  std::vector<Numbers> arguments;
  naive::Prox prox;
  bool has_scalar_parts = false;

  TestCase of_size(std::size_t size) const {
    return test_case(name, has_scalar_parts ? Parts(size, 1) : Parts{size}, arguments);
  }
};

Case power(double p) {
  return {"power", {{p}}, naive::separable([p](Real x) {
            return naive::sign(x) * p * std::pow(std::abs(x), static_cast<Real>(p) - 1);
          })};
}

std::vector<Case> cases() {
  using namespace naive;
  return {
      {"l1", {}, separable(sign)},
      {"sum_squares", {}, separable([](Real x) { return 2 * x; })},
      {"huber", {{0.75}}, separable([](Real x) { return 2 * std::clamp(x, -0.75L, 0.75L); })},
      {"pos", {}, separable([](Real x) { return x > 0 ? 1 : 0; })},
      {"logistic", {}, separable([](Real x) { return 1 / (1 + std::exp(-x)); })},
      power(1),
      power(1.0625),
      power(1.5),
      power(2),
      power(5),
      power(40),
      {"neg_log", {}, separable([](Real x) { return x > 0 ? -1 / x : -HUGE_VALL; })},
      {"neg_entropy", {}, separable([](Real x) { return x > 0 ? 1 + std::log(x) : -HUGE_VALL; })},
      {"sum_exp", {}, separable([](Real x) { return std::exp(x); })},
      {"box", {{-1}, {2}}, separable([](Real x) {
         return 1e99L * (x - std::clamp(x, -1.0L, 2.0L));
       })},
      {"l2", {}, l2()},
      {"linf", {}, linf()},
      {"max_entry", {}, max_entry()},
      {"log_sum_exp", {}, log_sum_exp()},
      {"l2_ball", {{2}}, l2_ball(2)},
      {"l2_ball", {{0}}, l2_ball(0)},
      {"l1_ball", {{2}}, l1_ball(2)},
      {"l1_ball", {{0}}, l1_ball(0)},
      {"simplex", {{3}}, simplex(3)},
      {"simplex", {{0}}, simplex(0)},
      {"soc", {}, soc()},
      {"consensus", {}, consensus(), true},
      {"zero_sum", {}, zero_sum(), true},
  };
}

/// Entries of one magnitude, of many, or close together far from 0.
Numbers wild_point(Rng& rng, std::size_t size, std::size_t reach) {
  Numbers v = rng.point(size, rng.magnitude(rng.below(2) == 0 ? 1 : reach));
  const std::size_t kind = rng.below(4);
  const double offset = kind == 0 ? rng.point(1, rng.magnitude(reach)).front() : 0;
  for (double& entry : v) {
    entry = kind == 1 ? rng.point(1, rng.magnitude(reach)).front() : entry + offset;
  }
  return v;
}

Numbers wild_steps(Rng& rng, const TestCase& test_case, std::size_t reach) {
  const bool per_entry = test_case.function->takes_step_per_entry() && rng.below(2) == 0;
  return rng.steps(per_entry ? test_case.size() : 1, rng.below(3) == 0 ? 0 : reach);
}

std::string call(const TestCase& test_case, const Numbers& v, const Numbers& steps) {
  return test_case.function->name() + " " + test_case.describe() + " at " + show(v) + ", step " +
         show(steps);
}

TEST(Functions, AreExactToRoundingAtExtremeArgumentsAndSteps) {
  for (const Case& test : cases()) {
    Rng rng(1);
    const bool is_slow = test.name == "log_sum_exp";
    for (int trial = 0; trial < (is_slow ? 150 : 400); ++trial) {
      const TestCase f = test.of_size(1 + rng.below(trial % 8 == 0 && !is_slow ? 70 : 5));
      const Numbers v = wild_point(rng, f.size(), 12);
      const Numbers steps = wild_steps(rng, f, 12);
      naive::Vector every_step(steps.begin(), steps.end());
      every_step.resize(v.size(), steps.front());
      const naive::Vector exact = test.prox({v.begin(), v.end()}, every_step);
      const Numbers expected(exact.begin(), exact.end());
      const Numbers x = f.prox(v, steps);
      ASSERT_THAT(x,
                  Pointwise(DoubleNear(2e-14 * (length(v) + length(expected)) + 1e-300), expected))
          << call(f, v, steps);
      ASSERT_TRUE(std::isfinite(f.value(x)) || test.name == "power") << call(f, v, steps);
    }
  }
}

TEST(Functions, KeepTheDigitsOfATinyResult) {
  EXPECT_NEAR(test_case("neg_log", {1}).prox({-1e12}, {1e-12})[0], 1e-24, 1e-39);
  EXPECT_NEAR(test_case("power", {1}, {{1.5}}).prox({1.5}, {1e12})[0], 1e-24, 1e-38);
  EXPECT_NEAR(test_case("neg_entropy", {1}).prox({-99}, {1})[0] / std::exp(-100), 1, 1e-13);
  EXPECT_NEAR(test_case("sum_exp", {1}).prox({1e12}, {1})[0], std::log(1e12 - 27.631021), 1e-14);
  EXPECT_THAT(test_case("simplex", {3}, {{1}}).prox({1e18, 1e18, 0}, {1}),
              ElementsAre(0.5, 0.5, 0));
  EXPECT_THAT(test_case("l2_ball", {2}, {{5e-200}}).prox({3e200, 4e200}, {1}),
              Pointwise(DoubleNear(1e-214), {3e-200, 4e-200}));
}

TEST(Functions, StayInTheirDomainAtAnyStep) {
  for (const auto& [function, hidden_by] : bundled().entries()) {
    Rng rng(2);
    for (const TestCase& f : find_test_cases(function, {}, rng)) {
      for (int trial = 0; trial < 30; ++trial) {
        const Numbers v = wild_point(rng, f.size(), 30);
        const Numbers steps = wild_steps(rng, f, 30);
        ASSERT_TRUE(std::isfinite(f.value(f.prox(v, steps)))) << call(f, v, steps);
        // Here the value itself may overflow.
        ASSERT_NO_THROW(f.prox(wild_point(rng, f.size(), 200), steps));
      }
    }
  }
}

TEST(Functions, HaveTheirStatedValues) {
  const Numbers x{3, -4};
  const double e = std::numbers::e;
  const std::vector<std::tuple<TestCase, Numbers, double>> values{
      {test_case("l1", {2}), x, 7},
      {test_case("l2", {2}), x, 5},
      {test_case("l2", {2}), {3e200, -4e200}, 5e200},
      {test_case("l2", {2}), {3e-200, -4e-200}, 5e-200},
      {test_case("l2", {100}), Numbers(100, -3), 30},
      {test_case("l1", {100}), Numbers(100, -3), 300},
      {test_case("linf", {2}), x, 4},
      {test_case("sum_squares", {2}), x, 25},
      {test_case("quad_form", {2}, {{2, 1, 1, 3}}), x, 42},
      {test_case("huber", {2}, {{3.5}}), x, 9 + 28 - 12.25},
      {test_case("pos", {2}), x, 3},
      {test_case("logistic", {3}), {0, 1000, -1000}, 1000 + std::log(2)},
      {test_case("power", {2}, {{3}}), x, 91},
      {test_case("neg_log", {2}), {e, e}, -2},
      {test_case("neg_log", {2}), {1, 0}, inf},
      {test_case("neg_entropy", {2}), {e, 0}, e},
      {test_case("sum_exp", {2}), {0, 1}, 1 + e},
      {test_case("max_entry", {2}), x, 3},
      {test_case("log_sum_exp", {2}), {1000, 1000}, 1000 + std::log(2)},
      {test_case("nuclear", {6}, {{2}}), {3, 0, 4, 0, -2, 0}, 7},
      {test_case("neg_log_det", {4}), {2, 1, 1, 3}, -std::log(5)},
      {test_case("neg_log_det", {4}), {2, 1, 0, 3}, inf},
      {test_case("psd", {4}), {1, 1, 1, 1}, 0},
      {test_case("psd", {4}), {1, 2, 2, 1}, inf},
      {test_case("psd", {4}), {2, 1, 0, 2}, inf},
      {test_case("box", {2}, {{0, -inf}, {3}}), x, 0},
      {test_case("box", {2}, {{0}, {3}}), x, inf},
      {test_case("soc", {3}), {4.9, 3, 4}, inf},
      {test_case("l2_ball", {2}, {{4.999}}), x, inf},
      {test_case("l1_ball", {2}, {{6.999}}), x, inf},
      {test_case("simplex", {2}, {{1}}), {1.5, -0.5}, inf},
      {test_case("consensus", {2, 2}), {1, 2, 1, 2.001}, inf},
      {test_case("consensus", {1, 1, 1}), {1, 1, 2}, inf},
      {test_case("zero_sum", {2, 2}), {1, 2, -2, -1}, inf},
  };
  for (const auto& [f, point, value] : values) {
    EXPECT_DOUBLE_EQ(f.value(point), value) << f.function->name();
  }
}

/// The rows x columns matrix, row by row, with the given diagonal, reflected on both sides.
Numbers reflected(const Numbers& diagonal, std::size_t rows, std::size_t columns) {
  const auto mirror = [](std::size_t size, std::size_t i, std::size_t k) {
    return (i == k ? 1 : 0) - 2.0L / static_cast<Real>(size);
  };
  Numbers matrix(rows * columns);
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t k = 0; k < diagonal.size(); ++k) {
      matrix[i] += static_cast<double>(mirror(rows, i / columns, k) * diagonal[k] *
                                       mirror(columns, i % columns, k));
    }
  }
  return matrix;
}

TEST(MatrixFunctions, ApplyAScalarProxToTheSpectrum) {
  Rng rng(3);
  for (int trial = 0; trial < 100; ++trial) {
    const std::size_t n = 1 + rng.below(6);
    const Numbers spectrum = wild_point(rng, n, 12);
    const Numbers step = rng.steps(1, 12);
    const auto expect = [&](const TestCase& f, const TestCase& scalar, std::size_t rows,
                            std::size_t columns) {
      const Numbers image = scalar.prox(spectrum, step);
      const Numbers v = reflected(spectrum, rows, columns);
      EXPECT_THAT(f.prox(v, step), Pointwise(DoubleNear(2e-14 * (length(spectrum) + length(image))),
                                             reflected(image, rows, columns)))
          << call(f, v, step);
    };
    const Parts wide{n * (n + 2)};
    expect(test_case("psd", {n * n}), test_case("box", {n}, {{0}, {inf}}), n, n);
    expect(test_case("neg_log_det", {n * n}), test_case("neg_log", {n}), n, n);
    expect(test_case("nuclear", wide, {{static_cast<double>(n)}}), test_case("l1", {n}), n, n + 2);
    expect(test_case("nuclear", wide, {{static_cast<double>(n + 2)}}), test_case("l1", {n}), n + 2,
           n);
  }
}

TEST(MatrixFunctions, Symmetrise) {
  EXPECT_THAT(test_case("psd", {4}).prox({2, 2, 0, 2}, {1}),
              Pointwise(DoubleNear(1e-14), {2.0, 1.0, 1.0, 2.0}));
  const TestCase f = test_case("neg_log_det", {4});
  EXPECT_EQ(f.prox({2, 2, 0, 2}, {1}), f.prox({2, 1, 1, 2}, {1}));
}

/// For P = a a', x = v - 2 T a (a' v) / (1 + 2 a' T a).
TEST(MatrixFunctions, QuadFormKeepsTheNullSpaceOfASingularMatrix) {
  Rng rng(4);
  const Numbers a{1, -2, 0, 3};
  Numbers p;
  for (std::size_t i = 0; i < 16; ++i) {
    p.push_back(a[i / 4] * a[i % 4]);
  }
  const TestCase f = test_case("quad_form", {4}, {p});
  for (int trial = 0; trial < 200; ++trial) {
    const Numbers v = rng.point(4, 1);
    const Numbers steps = trial % 2 == 0 ? rng.steps(4, 12) : Numbers(4, rng.magnitude(12));
    Numbers stepped(4);
    std::ranges::transform(a, steps, stepped.begin(), std::multiplies<>());
    const Numbers expected = moved(v, -2 * dot(a, v) / (1 + 2 * dot(a, stepped)), stepped);
    ASSERT_THAT(f.prox(v, steps), Pointwise(DoubleNear(1e-13), expected)) << call(f, v, steps);
  }
}

TEST(MatrixFunctions, QuadFormKeepsACostInOtherUnits) {
  const Numbers x = test_case("quad_form", {2}, {{1e12, 0, 0, 1e-12}}).prox({1, 1}, {1e12});
  EXPECT_DOUBLE_EQ(x[0], 1 / (1 + 2e24));
  EXPECT_DOUBLE_EQ(x[1], 1.0 / 3);
}

TEST(Functions, GiveTheSameBitsAloneAsInABatch) {
  for (const auto& [function, hidden_by] : bundled().entries()) {
    Rng rng(5);
    const VerifySettings given{{{1}, {1, 1}, {3}, {4}, {3, 3}, {4, 4}, {9}, {8, 8}, {35, 35}}, {}};
    for (const TestCase& one : find_test_cases(function, given, rng)) {
      TestCase all = one;
      all.count = one.size() < 10 ? 67 : 3;
      const std::size_t size = one.size();
      const std::size_t width = function->takes_step_per_entry() && rng.below(2) == 0 ? size : 1;
      const Numbers v = rng.point(all.count * size, std::numbers::pi);
      const Numbers steps = rng.steps(all.count * width, 1);
      const Numbers x = all.prox(v, steps);
      const Numbers values = all.values(x);
      const auto row = [](const Numbers& rows, std::size_t k, std::size_t length) {
        return Numbers(rows.data() + k * length, rows.data() + (k + 1) * length);
      };
      for (std::size_t k = 0; k < all.count; ++k) {
        ASSERT_EQ(one.prox(row(v, k, size), row(steps, k, width)), row(x, k, size))
            << function->name() << " " << one.describe();
        ASSERT_EQ(one.value(row(x, k, size)), values[k]) << function->name();
      }
    }
  }
}

TEST(Functions, GiveTheSameBitsWithoutVectorInstructions) {
  Registry baseline;
  for (const char* name : {"consensus", "exponentials", "l1", "l2_ball", "losses", "norms",
                           "powers", "sets", "zero_sum"}) {
    baseline.add_library(fixture(std::string("baseline_") + name));
  }
  const VerifySettings given{
      {{1}, {1, 1}, {2}, {3}, {5}, {8}, {13}, {8, 8}, {63}, {32, 32}, {1000}}, {}};
  for (const auto& [function, hidden_by] : baseline.entries()) {
    Rng rng(6);
    for (TestCase plain : find_test_cases(function, given, rng)) {
      plain.count = 9;
      TestCase fast = plain;
      fast.function = bundled().find(function->name());
      const Numbers v = rng.point(9 * plain.size(), std::numbers::pi);
      for (const std::size_t width : {1UL, function->takes_step_per_entry() ? plain.size() : 1}) {
        const Numbers steps = rng.steps(9 * width, 1);
        ASSERT_EQ(fast.prox(v, steps), plain.prox(v, steps))
            << function->name() << " " << plain.describe();
      }
    }
  }
}

TEST(Functions, RefuseBadArgumentsByNameAndValue) {
  const std::vector<std::pair<TestCase, std::string>> refusals{
      {test_case("l2_ball", {2}, {{-3}}), "radius must be at least 0, but is -3"},
      {test_case("l1_ball", {2}, {{NAN}}), "radius must be a number, but is NaN"},
      {test_case("huber", {2}, {{1, 2}}), "delta must be one number, but has 2"},
      {test_case("power", {2}, {{0.5}}), "convex, but is 0.5"},
      {test_case("simplex", {2}, {{inf}}), "total must be finite"},
      {test_case("box", {3}, {{0, 5, 0}, {1}}),
       "entry 2: lower must be at most upper, but lower is 5"},
      {test_case("box", {2}, {{0}, {1, NAN}}), "entry 2: upper must be a number"},
      {test_case("box", {2}, {{0, inf}, {inf}}), "entry 2: lower must be below inf"},
      {test_case("box", {3}, {{0, 0}, {1}}), "each of the 3 entries, but has 2"},
      {test_case("consensus", {2, 2, 3}), "part 1 has size 2 and part 3 has size 3"},
      {test_case("zero_sum", {1, 4}), "part 2 has size 4"},
      {test_case("psd", {5}), "has 5 entries"},
      {test_case("nuclear", {6}, {{4}}), "rows must divide the 6 entries, but is 4"},
      {test_case("nuclear", {6}, {{1.5}}), "whole number"},
      {test_case("quad_form", {2}, {{1, 2, 3}}), "P must be 2 x 2"},
      {test_case("quad_form", {2}, {{1e9, 0, 0, -0.001}}), "eigenvalue -0.001"},
  };
  for (const auto& [f, message] : refusals) {
    EXPECT_THAT(f.check().value_or(Refusal{}).message, HasSubstr(message));
  }
  EXPECT_FALSE(test_case("quad_form", {2}, {{0, 0, 0, 0}}).check());
  EXPECT_FALSE(test_case("quad_form", {2}, {{0.01, 0.03, 0.03, 0.09}}).check());
}

TEST(Functions, NameTheFirstInstanceAtFault) {
  TestCase f = test_case("l2_ball", {2}, {{1, 0, -1, -2}});
  f.count = 4;
  f.is_shared = false;
  EXPECT_EQ(f.check().value_or(Refusal{}).instance, 2U);
}

TEST(Functions, PairUpTheSameEntryOfTwoParts) {
  for (const auto& [name, sign] : {std::pair{"consensus", -1.0}, {"zero_sum", 1.0}}) {
    Numbers matrix(8);
    for (const MatrixEntry& entry : test_case(name, {2, 2}).equalities()) {
      matrix.at(entry.row * 4 + entry.column) += entry.value;
    }
    EXPECT_THAT(matrix, ElementsAre(1, 0, sign, 0, 0, 1, 0, sign));
  }
  EXPECT_TRUE(test_case("consensus", {3}).equalities().empty());
}

TEST(Derivative, GivesTheProxOfTheClosedForm) {
  const std::vector<TestCase> twins{test_case("l1", {3}), test_case("neg_log", {3}),
                                    test_case("sum_exp", {3}), test_case("power", {3}, {{3.5}})};
  Rng rng(7);
  for (const TestCase& closed : twins) {
    TestCase searched = closed;
    searched.function = from_fixture("derivatives", closed.function->name());
    for (int trial = 0; trial < 500; ++trial) {
      const Numbers v = wild_point(rng, 3, 12);
      const Numbers steps = wild_steps(rng, closed, 12);
      const Numbers x = closed.prox(v, steps);
      ASSERT_THAT(searched.prox(v, steps),
                  Pointwise(DoubleNear(2e-14 * (length(v) + length(x))), x))
          << call(closed, v, steps);
    }
  }
}

TEST(Derivative, DoesNotTakeAnOverflowForTheEndOfTheDomain) {
  const TestCase log_cosh{from_fixture("derivatives", "log_cosh"), {2}, {}};
  EXPECT_THAT(log_cosh.prox({5000, -1e9}, {2}), ElementsAre(4998, 2 - 1e9));
}

TEST(Derivative, LandsExactlyOnKinksAndEdges) {
  const TestCase l1{from_fixture("derivatives", "l1"), {3}, {}};
  EXPECT_THAT(l1.prox({0.3, -0.9, 0}, {1}), ElementsAre(0, 0, 0));
  const TestCase narrow{from_fixture("derivatives", "narrow"), {3}, {}};
  EXPECT_THAT(narrow.prox({-100, 5, 100}, {1}), ElementsAre(5.1, 5.5, 5.9));
}

}  // namespace
}  // namespace netprox::verification
