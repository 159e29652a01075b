// Random problems in random units, whose verdicts are known. Certificates are checked afresh
// against the drawn data.
#include "tests/framework/planted.hpp"

#include "tests/framework/solving.hpp"

namespace netprox {
namespace {

constexpr std::uint32_t num_draws = 40;

template <typename Check>
void for_planted(Status verdict, const Check& check) {
  for (std::uint32_t seed = 0; seed < num_draws; ++seed) {
    Planted planted(verdict, seed);
    planted.change_units(seed % 2 == 0 ? 5 : 0, seed);
    SCOPED_TRACE(planted.text());
    const Solution solution = outcome_of(planted.text(), {.max_rounds = 20000});
    ASSERT_EQ(to_string(solution.status), to_string(verdict)) << solution.message;
    check(planted, solution);
  }
}

TEST(PlantedProblems, SolvedHoldsInEachRowAndInTheObjective) {
  for_planted(Status::solved, [](const Planted& planted, const Solution& solution) {
    EXPECT_FALSE(solution.certificate);
    EXPECT_NEAR(solution.objective.value() / planted.objective, 1, 1e-4);
    for (Index node = 0; node < planted.rows.size(); ++node) {
      const Numbers values = at_node(solution, node, "x");
      const auto x = Eigen::VectorXd::Map(values.data(), planted.slope.size());
      const Eigen::ArrayXd breach = (planted.rows[node] * x - planted.bounds[node]).eval();
      const Eigen::ArrayXd terms = (planted.rows[node].cwiseAbs() * x.cwiseAbs()).eval();
      EXPECT_LT((breach / terms).maxCoeff(), 1e-4);
    }
  });
}

TEST(PlantedProblems, InfeasibleComesWithFarkasMultipliers) {
  for_planted(Status::infeasible, [](const Planted& planted, const Solution& solution) {
    Eigen::ArrayXd columns = Eigen::ArrayXd::Zero(planted.slope.size());
    Eigen::ArrayXd terms = columns;
    double bound = 0;
    for (const Certificate::Row& row : solution.certificate.value().rows) {
      if (row.at_edge) {
        continue;  // where x is the same at all nodes, the edges' rows are 0
      }
      const auto r = static_cast<Eigen::Index>(row.row);
      EXPECT_GT(row.multiplier, 0);
      const Eigen::ArrayXd part = row.multiplier * planted.rows[row.place].row(r).transpose();
      columns += part;
      terms += part.abs();
      bound += row.multiplier * planted.bounds[row.place][r];
    }
    EXPECT_TRUE((columns.abs() <= 1e-6 * terms).all()) << columns / terms;
    EXPECT_LT(bound, 0);
    EXPECT_NEAR(solution.certificate.value().margin / -bound, 1, 1e-6);
  });
}

TEST(PlantedProblems, UnboundedComesWithARay) {
  for_planted(Status::unbounded, [](const Planted& planted, const Solution& solution) {
    const auto nodes = static_cast<Eigen::Index>(planted.rows.size());
    Eigen::MatrixXd rates = Eigen::MatrixXd::Zero(planted.slope.size(), nodes);
    for (const Certificate::Move& move : solution.certificate.value().direction) {
      rates(static_cast<Eigen::Index>(move.entry), move.place) = move.rate;
    }
    const Eigen::VectorXd d = rates.col(0);
    for (Eigen::Index node = 0; node < nodes; ++node) {
      const Eigen::MatrixXd& rows = planted.rows[node];
      EXPECT_TRUE(((rates.col(node) - d).array().abs() <= 1e-7 * d.array().abs()).all());
      EXPECT_TRUE(((rows * d).array() <= 1e-7 * (rows.cwiseAbs() * d.cwiseAbs()).array()).all());
    }
    EXPECT_LT(planted.slope.dot(d), 0);
    EXPECT_NEAR(solution.certificate.value().margin / -planted.slope.dot(d), 1, 1e-5);
  });
}

/// The paths part later on, as rounding grows under Anderson's acceleration.
TEST(PlantedProblems, AChangeOfUnitsLeavesTheRunNearlyTheSame) {
  std::uint32_t same_paths = 0;
  std::array<double, 2> log_rounds{};
  for (std::uint32_t seed = 0; seed < num_draws; ++seed) {
    std::array<double, 2> early_objective{};
    for (const std::uint32_t side : {0, 1}) {
      Planted planted(Status::solved, seed);
      planted.change_units(side == 0 ? 2 : 4, 2 * seed + side);
      const Solution early = outcome_of(planted.text(), {.tol = 0, .max_rounds = 20});
      early_objective[side] = early.objective.value() / planted.objective;
      log_rounds[side] += std::log(answer_to(planted.text(), {}).rounds);
    }
    same_paths += std::abs(early_objective[0] - early_objective[1]) < 1e-3 ? 1 : 0;
  }
  EXPECT_GE(same_paths, num_draws * 9 / 10);
  EXPECT_NEAR(std::exp((log_rounds[0] - log_rounds[1]) / num_draws), 1, 0.1);
}

TEST(PlantedProblems, NoLevelOfScalingGivesAFalseVerdict) {
  int verdicts = 0;
  for (const Status verdict : {Status::solved, Status::infeasible, Status::unbounded}) {
    for (std::uint32_t seed = 0; seed < num_draws / 4; ++seed) {
      Planted planted(verdict, seed);
      planted.change_units(2, seed);
      for (const Options& options : {Options{.max_rounds = 3000, .scaling = Scaling::none},
                                     Options{.method = Method::plain, .max_rounds = 3000}}) {
        const Status status = outcome_of(planted.text(), options).status;
        EXPECT_THAT(status, testing::AnyOf(verdict, Status::max_rounds)) << planted.text();
        verdicts += status == verdict ? 1 : 0;
      }
    }
  }
  EXPECT_GT(verdicts, num_draws / 2);
}

}  // namespace
}  // namespace netprox
