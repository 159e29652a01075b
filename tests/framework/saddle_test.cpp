// The sparse factorisation against dense algebra.
#include <Eigen/LU>

#include "framework/linalg/saddle_factor.hpp"
#include "tests/framework/solving.hpp"

namespace netprox {
namespace {

TEST(SaddleFactors, SolveWhatADenseFactorisationSolves) {
  for (std::uint32_t seed = 0; seed < 20; ++seed) {
    Draws draws(seed);
    const int unknowns = draws.whole(1, 70);
    const int size = unknowns + draws.whole(0, 70);
    const double density = draws.real(0.02, 0.6);
    Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(size, size);
    std::vector<Index> row_start{0}, columns;
    Numbers coefficients;
    for (int r = unknowns; r < size; ++r) {
      for (int c = 0; c < unknowns; ++c) {
        if (draws.chance(density)) {
          columns.push_back(c);
          coefficients.push_back(dense(r, c) = dense(c, r) = draws.real(-1, 1));
        }
      }
      row_start.push_back(static_cast<Index>(columns.size()));
    }
    const SaddlePattern pattern = analyse_saddle(unknowns, row_start, columns, {}).value();
    Numbers diagonal(size), x(size), entries, values(pattern.num_values);
    Eigen::VectorXd right(size);
    for (int k = 0; k < size; ++k) {
      diagonal[pattern.pivot_of[k]] = dense(k, k) = (k < unknowns ? 1 : -1) * draws.real(0.1, 2);
      x[pattern.pivot_of[k]] = right[k] = draws.real(-1, 1);
    }
    for (const Index k : pattern.coefficient_of_entry) {
      entries.push_back(coefficients[k]);
    }
    factor_saddle(pattern, {diagonal.data(), entries.data()}, diagonal.data(), values.data());
    solve_saddle(pattern, values.data(), x.data());
    const Eigen::VectorXd expected = Eigen::FullPivLU<Eigen::MatrixXd>(dense).solve(right);
    for (int k = 0; k < size; ++k) {
      EXPECT_NEAR(x[pattern.pivot_of[k]], expected[k], 1e-10) << seed;
    }
  }
}

TEST(SaddleFactors, AreRefusedByTheirCount) {
  // Two full rows on three unknowns: each unknown has two entries below it, and one row has one.
  const std::vector<Index> row_start{0, 3, 6}, columns{0, 1, 2, 0, 1, 2};
  EXPECT_EQ(analyse_saddle(3, row_start, columns, {.entries = 7}).value().factor_entries, 7);
  EXPECT_FALSE(analyse_saddle(3, row_start, columns, {.entries = 6}));
}

}  // namespace
}  // namespace netprox
