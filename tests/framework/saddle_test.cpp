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
    factor_saddle(pattern, pattern.top(), {diagonal.data(), entries.data()}, diagonal.data(),
                  Numbers(size).data(), values.data());
    solve_saddle(pattern, values.data(), x.data());
    const Eigen::VectorXd expected = Eigen::FullPivLU<Eigen::MatrixXd>(dense).solve(right);
    for (int k = 0; k < size; ++k) {
      EXPECT_NEAR(x[pattern.pivot_of[k]], expected[k], 1e-10) << seed;
    }
  }
}

TEST(SaddleFactors, HaveDomainsThatMeetOnlyInTheTop) {
  // The differences along the edges of a grid.
  constexpr Index side = 60;
  std::vector<Index> row_start{0}, columns;
  for (Index node = 0; node < side * side; ++node) {
    for (const Index other : {node % side + 1 < side ? node + 1 : node, node + side}) {
      if (other != node && other < side * side) {
        columns.insert(columns.end(), {node, other});
        row_start.push_back(static_cast<Index>(columns.size()));
      }
    }
  }
  const auto analyse = [&](Index domains) {
    return analyse_saddle(std::size_t{side} * side, row_start, columns, {}, domains).value();
  };
  const SaddlePattern pattern = analyse(8);
  EXPECT_EQ(pattern.factor_entries, analyse(0).factor_entries);
  EXPECT_GE(pattern.domains.size(), 5);
  EXPECT_GT(pattern.top().first, pattern.size() * 9 / 10);
  for (const SaddlePattern::Domain& domain : pattern.domains) {
    for (Index p = domain.first_panel; p < domain.end_panel; ++p) {
      const SaddlePattern::Panel& panel = pattern.panels[p];
      for (const Index row : std::span(pattern.panel_rows).subspan(panel.rows_at, panel.height)) {
        ASSERT_TRUE(row >= domain.first && (row < domain.end || row >= pattern.top().first));
      }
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
