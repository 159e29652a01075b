// The bundled functions against independent versions of them.
#include <numbers>

#include "framework/verify/arithmetic.hpp"
#include "framework/verify/subjects.hpp"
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

  Subject of_size(std::size_t size) const {
    return subject(name, has_scalar_parts ? Parts(size, 1) : Parts{size}, arguments);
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
Numbers wild_point(Dice& dice, std::size_t size, std::size_t reach) {
  Numbers v = dice.point(size, dice.magnitude(dice.below(2) == 0 ? 1 : reach));
  const std::size_t kind = dice.below(4);
  const double offset = kind == 0 ? dice.point(1, dice.magnitude(reach)).front() : 0;
  for (double& entry : v) {
    entry = kind == 1 ? dice.point(1, dice.magnitude(reach)).front() : entry + offset;
  }
  return v;
}

Numbers wild_steps(Dice& dice, const Subject& subject, std::size_t reach) {
  const bool per_entry = subject.function->takes_step_per_entry() && dice.below(2) == 0;
  return dice.steps(per_entry ? subject.size() : 1, dice.below(3) == 0 ? 0 : reach);
}

std::string call(const Subject& subject, const Numbers& v, const Numbers& steps) {
  return subject.function->name() + " " + subject.describe() + " at " + show(v) + ", step " +
         show(steps);
}

TEST(Functions, AreExactToRoundingAtExtremeArgumentsAndSteps) {
  for (const Case& test : cases()) {
    Dice dice(1);
    const bool is_slow = test.name == "log_sum_exp";
    for (int trial = 0; trial < (is_slow ? 150 : 400); ++trial) {
      const Subject f = test.of_size(1 + dice.below(trial % 8 == 0 && !is_slow ? 70 : 5));
      const Numbers v = wild_point(dice, f.size(), 12);
      const Numbers steps = wild_steps(dice, f, 12);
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
  EXPECT_NEAR(subject("neg_log", {1}).prox({-1e12}, {1e-12})[0], 1e-24, 1e-39);
  EXPECT_NEAR(subject("power", {1}, {{1.5}}).prox({1.5}, {1e12})[0], 1e-24, 1e-38);
  EXPECT_NEAR(subject("neg_entropy", {1}).prox({-99}, {1})[0] / std::exp(-100), 1, 1e-13);
  EXPECT_NEAR(subject("sum_exp", {1}).prox({1e12}, {1})[0], std::log(1e12 - 27.631021), 1e-14);
  EXPECT_THAT(subject("simplex", {3}, {{1}}).prox({1e18, 1e18, 0}, {1}), ElementsAre(0.5, 0.5, 0));
  EXPECT_THAT(subject("l2_ball", {2}, {{5e-200}}).prox({3e200, 4e200}, {1}),
              Pointwise(DoubleNear(1e-214), {3e-200, 4e-200}));
}

TEST(Functions, StayInTheirDomainAtAnyStep) {
  for (const auto& [function, hidden_by] : bundled().entries()) {
    Dice dice(2);
    for (const Subject& f : find_subjects(function, {}, dice)) {
      for (int trial = 0; trial < 30; ++trial) {
        const Numbers v = wild_point(dice, f.size(), 30);
        const Numbers steps = wild_steps(dice, f, 30);
        ASSERT_TRUE(std::isfinite(f.value(f.prox(v, steps)))) << call(f, v, steps);
        // Here the value itself may overflow.
        ASSERT_NO_THROW(f.prox(wild_point(dice, f.size(), 200), steps));
      }
    }
  }
}

TEST(Functions, HaveTheirStatedValues) {
  const Numbers x{3, -4};
  const double e = std::numbers::e;
  const std::vector<std::tuple<Subject, Numbers, double>> values{
      {subject("l1", {2}), x, 7},
      {subject("l2", {2}), x, 5},
      {subject("l2", {2}), {3e200, -4e200}, 5e200},
      {subject("l2", {2}), {3e-200, -4e-200}, 5e-200},
      {subject("l2", {100}), Numbers(100, -3), 30},
      {subject("l1", {100}), Numbers(100, -3), 300},
      {subject("linf", {2}), x, 4},
      {subject("sum_squares", {2}), x, 25},
      {subject("quad_form", {2}, {{2, 1, 1, 3}}), x, 42},
      {subject("huber", {2}, {{3.5}}), x, 9 + 28 - 12.25},
      {subject("pos", {2}), x, 3},
      {subject("logistic", {3}), {0, 1000, -1000}, 1000 + std::log(2)},
      {subject("power", {2}, {{3}}), x, 91},
      {subject("neg_log", {2}), {e, e}, -2},
      {subject("neg_log", {2}), {1, 0}, inf},
      {subject("neg_entropy", {2}), {e, 0}, e},
      {subject("sum_exp", {2}), {0, 1}, 1 + e},
      {subject("max_entry", {2}), x, 3},
      {subject("log_sum_exp", {2}), {1000, 1000}, 1000 + std::log(2)},
      {subject("nuclear", {6}, {{2}}), {3, 0, 4, 0, -2, 0}, 7},
      {subject("neg_log_det", {4}), {2, 1, 1, 3}, -std::log(5)},
      {subject("neg_log_det", {4}), {2, 1, 0, 3}, inf},
      {subject("psd", {4}), {1, 1, 1, 1}, 0},
      {subject("psd", {4}), {1, 2, 2, 1}, inf},
      {subject("psd", {4}), {2, 1, 0, 2}, inf},
      {subject("box", {2}, {{0, -inf}, {3}}), x, 0},
      {subject("box", {2}, {{0}, {3}}), x, inf},
      {subject("soc", {3}), {4.9, 3, 4}, inf},
      {subject("l2_ball", {2}, {{4.999}}), x, inf},
      {subject("l1_ball", {2}, {{6.999}}), x, inf},
      {subject("simplex", {2}, {{1}}), {1.5, -0.5}, inf},
      {subject("consensus", {2, 2}), {1, 2, 1, 2.001}, inf},
      {subject("consensus", {1, 1, 1}), {1, 1, 2}, inf},
      {subject("zero_sum", {2, 2}), {1, 2, -2, -1}, inf},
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
  Dice dice(3);
  for (int trial = 0; trial < 100; ++trial) {
    const std::size_t n = 1 + dice.below(6);
    const Numbers spectrum = wild_point(dice, n, 12);
    const Numbers step = dice.steps(1, 12);
    const auto expect = [&](const Subject& f, const Subject& scalar, std::size_t rows,
                            std::size_t columns) {
      const Numbers image = scalar.prox(spectrum, step);
      const Numbers v = reflected(spectrum, rows, columns);
      EXPECT_THAT(f.prox(v, step), Pointwise(DoubleNear(2e-14 * (length(spectrum) + length(image))),
                                             reflected(image, rows, columns)))
          << call(f, v, step);
    };
    const Parts wide{n * (n + 2)};
    expect(subject("psd", {n * n}), subject("box", {n}, {{0}, {inf}}), n, n);
    expect(subject("neg_log_det", {n * n}), subject("neg_log", {n}), n, n);
    expect(subject("nuclear", wide, {{static_cast<double>(n)}}), subject("l1", {n}), n, n + 2);
    expect(subject("nuclear", wide, {{static_cast<double>(n + 2)}}), subject("l1", {n}), n + 2, n);
  }
}

TEST(MatrixFunctions, Symmetrise) {
  EXPECT_THAT(subject("psd", {4}).prox({2, 2, 0, 2}, {1}),
              Pointwise(DoubleNear(1e-14), {2.0, 1.0, 1.0, 2.0}));
  const Subject f = subject("neg_log_det", {4});
  EXPECT_EQ(f.prox({2, 2, 0, 2}, {1}), f.prox({2, 1, 1, 2}, {1}));
}

/// For P = a a', x = v - 2 T a (a' v) / (1 + 2 a' T a).
TEST(MatrixFunctions, QuadFormKeepsTheNullSpaceOfASingularMatrix) {
  Dice dice(4);
  const Numbers a{1, -2, 0, 3};
  Numbers p;
  for (std::size_t i = 0; i < 16; ++i) {
    p.push_back(a[i / 4] * a[i % 4]);
  }
  const Subject f = subject("quad_form", {4}, {p});
  for (int trial = 0; trial < 200; ++trial) {
    const Numbers v = dice.point(4, 1);
    const Numbers steps = trial % 2 == 0 ? dice.steps(4, 12) : Numbers(4, dice.magnitude(12));
    Numbers stepped(4);
    std::ranges::transform(a, steps, stepped.begin(), std::multiplies<>());
    const Numbers expected = moved(v, -2 * dot(a, v) / (1 + 2 * dot(a, stepped)), stepped);
    ASSERT_THAT(f.prox(v, steps), Pointwise(DoubleNear(1e-13), expected)) << call(f, v, steps);
  }
}

TEST(MatrixFunctions, QuadFormKeepsACostInOtherUnits) {
  const Numbers x = subject("quad_form", {2}, {{1e12, 0, 0, 1e-12}}).prox({1, 1}, {1e12});
  EXPECT_DOUBLE_EQ(x[0], 1 / (1 + 2e24));
  EXPECT_DOUBLE_EQ(x[1], 1.0 / 3);
}

TEST(Functions, GiveTheSameBitsAloneAsInABatch) {
  for (const auto& [function, hidden_by] : bundled().entries()) {
    Dice dice(5);
    const VerifySettings given{{{1}, {1, 1}, {3}, {4}, {3, 3}, {4, 4}, {9}, {8, 8}, {35, 35}}, {}};
    for (const Subject& one : find_subjects(function, given, dice)) {
      Subject all = one;
      all.count = one.size() < 10 ? 67 : 3;
      const std::size_t size = one.size();
      const std::size_t width = function->takes_step_per_entry() && dice.below(2) == 0 ? size : 1;
      const Numbers v = dice.point(all.count * size, std::numbers::pi);
      const Numbers steps = dice.steps(all.count * width, 1);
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
  Dice dice(6);
  for (const std::size_t size : {1, 2, 3, 5, 8, 13, 16, 63, 64, 1000}) {
    Subject fast = subject("l2", {size});
    fast.count = 9;
    Subject plain = fast;
    plain.function = from_fixture("baseline_norms", "l2");
    const Numbers v = dice.point(9 * size, std::numbers::pi);
    for (const Numbers& steps : {dice.steps(9, 0), dice.steps(9 * size, 1)}) {
      EXPECT_EQ(fast.prox(v, steps), plain.prox(v, steps)) << size;
    }
  }
}

TEST(Functions, RefuseBadArgumentsByNameAndValue) {
  const std::vector<std::pair<Subject, std::string>> refusals{
      {subject("l2_ball", {2}, {{-3}}), "radius must be at least 0, but is -3"},
      {subject("l1_ball", {2}, {{NAN}}), "radius must be a number, but is NaN"},
      {subject("huber", {2}, {{1, 2}}), "delta must be one number, but has 2"},
      {subject("power", {2}, {{0.5}}), "convex, but is 0.5"},
      {subject("simplex", {2}, {{inf}}), "total must be finite"},
      {subject("box", {3}, {{0, 5, 0}, {1}}),
       "entry 2: lower must be at most upper, but lower is 5"},
      {subject("box", {2}, {{0}, {1, NAN}}), "entry 2: upper must be a number"},
      {subject("box", {2}, {{0, inf}, {inf}}), "entry 2: lower must be below inf"},
      {subject("box", {3}, {{0, 0}, {1}}), "each of the 3 entries, but has 2"},
      {subject("consensus", {2, 2, 3}), "part 1 has size 2 and part 3 has size 3"},
      {subject("zero_sum", {1, 4}), "part 2 has size 4"},
      {subject("psd", {5}), "has 5 entries"},
      {subject("nuclear", {6}, {{4}}), "rows must divide the 6 entries, but is 4"},
      {subject("nuclear", {6}, {{1.5}}), "whole number"},
      {subject("quad_form", {2}, {{1, 2, 3}}), "P must be 2 x 2"},
      {subject("quad_form", {2}, {{1e9, 0, 0, -0.001}}), "eigenvalue -0.001"},
  };
  for (const auto& [f, message] : refusals) {
    EXPECT_THAT(f.check().value_or(Refusal{}).message, HasSubstr(message));
  }
  EXPECT_FALSE(subject("quad_form", {2}, {{0, 0, 0, 0}}).check());
  EXPECT_FALSE(subject("quad_form", {2}, {{0.01, 0.03, 0.03, 0.09}}).check());
}

TEST(Functions, NameTheFirstInstanceAtFault) {
  Subject f = subject("l2_ball", {2}, {{1, 0, -1, -2}});
  f.count = 4;
  f.is_shared = false;
  EXPECT_EQ(f.check().value_or(Refusal{}).instance, 2U);
}

TEST(Functions, PairUpTheSameEntryOfTwoParts) {
  for (const auto& [name, sign] : {std::pair{"consensus", -1.0}, {"zero_sum", 1.0}}) {
    Numbers matrix(8);
    for (const MatrixEntry& entry : subject(name, {2, 2}).equalities()) {
      matrix.at(entry.row * 4 + entry.column) += entry.value;
    }
    EXPECT_THAT(matrix, ElementsAre(1, 0, sign, 0, 0, 1, 0, sign));
  }
  EXPECT_TRUE(subject("consensus", {3}).equalities().empty());
}

TEST(Derivative, GivesTheProxOfTheClosedForm) {
  const std::vector<Subject> twins{subject("l1", {3}), subject("neg_log", {3}),
                                   subject("sum_exp", {3}), subject("power", {3}, {{3.5}})};
  Dice dice(7);
  for (const Subject& closed : twins) {
    Subject searched = closed;
    searched.function = from_fixture("derivatives", closed.function->name());
    for (int trial = 0; trial < 500; ++trial) {
      const Numbers v = wild_point(dice, 3, 12);
      const Numbers steps = wild_steps(dice, closed, 12);
      const Numbers x = closed.prox(v, steps);
      ASSERT_THAT(searched.prox(v, steps),
                  Pointwise(DoubleNear(2e-14 * (length(v) + length(x))), x))
          << call(closed, v, steps);
    }
  }
}

TEST(Derivative, DoesNotTakeAnOverflowForTheEndOfTheDomain) {
  const Subject log_cosh{from_fixture("derivatives", "log_cosh"), {2}, {}};
  EXPECT_THAT(log_cosh.prox({5000, -1e9}, {2}), ElementsAre(4998, 2 - 1e9));
}

TEST(Derivative, LandsExactlyOnKinksAndEdges) {
  const Subject l1{from_fixture("derivatives", "l1"), {3}, {}};
  EXPECT_THAT(l1.prox({0.3, -0.9, 0}, {1}), ElementsAre(0, 0, 0));
  const Subject narrow{from_fixture("derivatives", "narrow"), {3}, {}};
  EXPECT_THAT(narrow.prox({-100, 5, 100}, {1}), ElementsAre(5.1, 5.5, 5.9));
}

}  // namespace
}  // namespace netprox::verification
