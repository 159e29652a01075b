#include <Eigen/Dense>

#include "framework/scaling/units.hpp"
#include "framework/scaling/whitening.hpp"
#include "tests/framework/solving.hpp"

namespace netprox {
namespace {

/// Four sites fit a line and a further column, of which the first is a calendar year.
std::string fit_by_year(double unit, const std::string& penalty = "0") {
  return fmt::format(R"(
    network path(4)
    node i {{
      data t = 2000 + index(i) + [0, 0.25, 0.5, 0.75, 0.1, 0.9]
      data w = randn(6, seed = index(i))
      var beta[2]
      var level
      cost sum_squares({0} * t * beta[1] + w * beta[2] + level - (3 * t - 2 * w - 5000))
    }}
    edge e(i, j) {{ cost consensus(i.beta, j.beta) + consensus(i.level, j.level) + {1} }})",
                     unit, penalty);
}

TEST(Whitening, TakesAGramMatrixToTheIdentity) {
  Draws draws(3);
  Eigen::MatrixXd data = Eigen::MatrixXd::NullaryExpr(20, 4, [&] { return draws.real(-1, 1); });
  const auto whitened = [&]() -> Eigen::MatrixXd {
    const Eigen::MatrixXd gram = data.transpose() * data;
    const Numbers matrix = whitening_matrix({gram.data(), gram.data() + gram.size()}, 4, 100);
    return matrix.empty() ? Eigen::MatrixXd()
                          : data * Eigen::Matrix4d::Map(matrix.data()).transpose();
  };
  data.col(0) *= 1e6;
  EXPECT_EQ(whitened().size(), 0) << "units alone are left to equilibration";
  data.col(1).array() += 2000;
  data.col(2).setOnes();
  EXPECT_TRUE((whitened().transpose() * whitened()).isIdentity(1e-6));
  data.col(3) = data.col(2);
  EXPECT_NEAR(whitened().squaredNorm(), 3, 1e-6) << "a repeated column adds no direction";
}

TEST(Whitening, SolvesNearlyDependentColumnsInAnyUnitInTheSameRounds) {
  const std::int64_t rounds = answer_to(fit_by_year(1), {}).rounds;
  EXPECT_LE(rounds, 300);
  for (const double unit : {1.0, 1e-6, 1e5}) {
    const Solution solution = answer_to(fit_by_year(unit), {});
    EXPECT_NEAR(solution.rounds, rounds, 20) << unit;
    EXPECT_NEAR(at_node(solution, 3, "beta")[0] * unit, 3, 1e-5);
    EXPECT_NEAR(at_node(solution, 3, "level")[0], -5000, 1e-2);
  }
}

TEST(Whitening, IsOnlyForFullScalingUnderAuto) {
  const Problem problem = problem_of(fit_by_year(1));
  EXPECT_THAT(Solver(problem).describe().whitened, testing::SizeIs(1));
  for (const Options& options :
       {Options{.scaling = Scaling::diagonal}, Options{.scaling = Scaling::none},
        Options{.method = Method::plain}}) {
    EXPECT_THAT(Solver(problem, options).describe().whitened, testing::IsEmpty());
  }
}

TEST(Whitening, LeavesPenaltiesOnTheUsersOwnEntries) {
  const std::string text = fit_by_year(1, "5 * l1(i.beta)");
  const Solution whitened = answer_to(text);
  const Solution as_written = answer_to(text, {.tol = 1e-9, .scaling = Scaling::diagonal});
  EXPECT_NEAR(whitened.objective.value() / as_written.objective.value(), 1, 1e-7);
  EXPECT_THAT(at_node(whitened, 0, "beta"), is_near(at_node(as_written, 0, "beta"), 1e-5));
}

TEST(Whitening, AStateBringsItsOwnCoordinates) {
  const Problem problem = problem_of(fit_by_year(1, "5 * l1(i.beta)"));
  for (const auto& [first, second] :
       {std::pair{Scaling::full, Scaling::diagonal}, {Scaling::diagonal, Scaling::full}}) {
    Solver earlier(problem, {.tol = 1e-9, .scaling = first});
    const Solution cold = earlier.solve();
    Solver later(problem, {.scaling = second});
    ASSERT_TRUE(later.start_from(earlier.state()));
    const Solution warm = later.solve();
    EXPECT_EQ(to_string(warm.status), "solved");
    EXPECT_LT(warm.rounds, cold.rounds / 3);
    EXPECT_THAT(at_node(warm, 0, "beta"), is_near(at_node(cold, 0, "beta"), 1e-4));
    EXPECT_EQ(later.state().bases, earlier.state().bases);
  }
}

TEST(Equilibration, FollowsAChainOfGainsToItsEnd) {
  const Program program = compile(problem_of(R"(
    network path(12)
    node i { var x }
    node i where i == 1 { subject to x >= 5 }
    edge e(i, j) { subject to j.x == 10 * i.x })"),
                                  {}, single_process());
  Numbers units = units_from_data(program, single_process()).of_entries;
  std::ranges::sort(units);
  ASSERT_EQ(units.size(), 12);
  for (std::size_t k = 0; k < units.size(); ++k) {
    EXPECT_NEAR(units[k] / (5 * std::pow(10, k)), 1, 1e-2) << k;
  }
}

TEST(Equilibration, ReachesEntriesThatOnlyWideRowsHold) {
  const auto first_unit = [](const char* columns, const char* factor) {
    const Program program = compile(problem_of(fmt::format(R"(
      network path(1)
      data A = {}
      node i {{ var x[cols(A)]  cost huber({} * A * x - randn(20, seed = 2)) + l2(x) }})",
                                                           columns, factor)),
                                    {}, single_process());
    return units_from_data(program, single_process()).of_entries.front();
  };
  const char* wide = "randn(20, 800, seed = 1)";
  EXPECT_NEAR(std::log10(first_unit(wide, "1e-4") / first_unit(wide, "1")), 4, 0.5);
  const char* beside_timestamps = "hcat(ones(20), 1e10 * randn(20, 2, seed = 1))";
  EXPECT_NEAR(std::log10(first_unit(beside_timestamps, "1")), 0, 1);
}

TEST(Equilibration, GivesAUniformNetworkOneUnitThatFollowsTheData) {
  const auto units_of = [](double unit) {
    const std::string text = fmt::format(R"(
      network grid(5, 5)
      node i {{ var x  cost sum_squares(x / {0} - index(i)) }}
      edge e(i, j) {{ cost l1((i.x - j.x) / {0}) }})",
                                         unit);
    return units_from_data(compile(problem_of(text), {}, single_process()), single_process());
  };
  const Units first = units_of(1);
  const Units second = units_of(1e-7);
  EXPECT_TRUE(first.are_even);
  EXPECT_NEAR(second.of_entries[0] / first.of_entries[0], 1e-7, 1e-11);
  EXPECT_NEAR(second.cost / first.cost, 1, 1e-4);
}

}  // namespace
}  // namespace netprox
