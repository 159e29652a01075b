#include "framework/runtime/acceleration/anderson.hpp"

#include <Eigen/Dense>

#include "tests/framework/solving.hpp"

namespace netprox {
namespace {

Eigen::MatrixXd drawn_matrix(Eigen::Index rows, Eigen::Index columns, Draws& draws) {
  return Eigen::MatrixXd::NullaryExpr(rows, columns, [&] { return draws.real(-1, 1); });
}

TEST(SlidingCholeskyFactor, SolvesWithTheColumnsInItsWindow) {
  Draws draws(1);
  const Eigen::MatrixXd columns = drawn_matrix(30, 25, draws);
  constexpr Eigen::Index capacity = 9;
  SlidingCholesky factor(capacity);
  for (Eigen::Index newest = 0; newest < columns.cols(); ++newest) {
    const Eigen::Index older = std::min(newest, capacity - 1);
    if (newest >= capacity) {
      factor.drop_first();
    }
    const Eigen::MatrixXd window = columns.middleCols(newest - older, older + 1);
    Eigen::VectorXd products = window.transpose() * columns.col(newest);
    factor.append(products.data(), products[older], 0);
    const Eigen::VectorXd x = drawn_matrix(older + 1, 1, draws);
    Eigen::VectorXd b = window.transpose() * window * x;
    factor.solve(b.data());
    EXPECT_LT((b - x).norm(), 1e-12) << newest;
  }
}

/// With a full memory it is GMRES, which the iteration alone would take 10,000 steps to match.
TEST(AndersonAcceleration, FindsTheFixedPointOfALinearMapInAboutItsDimension) {
  constexpr Eigen::Index size = 12;
  Draws draws(2);
  const Eigen::MatrixXd turn = drawn_matrix(size, size, draws).householderQr().householderQ();
  const Eigen::VectorXd rates = Eigen::pow(10, Eigen::ArrayXd::LinSpaced(size, -3, 0));
  const Eigen::MatrixXd pull = turn * rates.asDiagonal() * turn.transpose();
  const Eigen::VectorXd answer = drawn_matrix(size, 1, draws);
  Workers workers(1);
  Anderson anderson(size, 2 * size, workers, single_process());
  std::fill_n(anderson.weights(), size, 1.0);
  Eigen::VectorXd z = Eigen::VectorXd::Ones(size);
  for (int step = 0; step < 3 * size; ++step) {
    const Eigen::VectorXd g = pull * (answer - z);
    Eigen::VectorXd::Map(anderson.residual(), size) = g;
    Eigen::VectorXd::Map(anderson.image(), size) = z + g;
    anderson.advance({z.data(), size});
  }
  EXPECT_LT((z - answer).norm(), 1e-8);
}

TEST(AndersonAcceleration, GivesTheSameBitsOnAnyNumberOfThreads) {
  const Problem problem = problem_of(R"(
    network ring(8)
    node i {
      data A = randn(30, 100, seed = index(i))
      var x[100]
      cost sum_squares(A * x - randn(30, seed = 9 + index(i)))
    }
    edge e(i, j) { cost consensus(i.x, j.x) + l1(i.x) })");
  const auto values_on = [&](int threads) {
    Solver solver(problem, {.tol = 0, .max_rounds = 800, .threads = threads});
    return solver.solve().values.nodes.numbers;
  };
  const Numbers on_one = values_on(1);
  EXPECT_EQ(values_on(2), on_one);
  EXPECT_EQ(values_on(5), on_one);
}

}  // namespace
}  // namespace netprox
