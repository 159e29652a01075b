#pragma once

#include <netprox/solver.hpp>

#include "tests/dsl/loading.hpp"

namespace netprox {

/// Loads problem texts and solves them.
class Modelling : public Loading {
 protected:
  Solution run(const std::string& text, double tol = 1e-8) const {
    Options options;
    options.tol = tol;
    options.max_rounds = 20000;
    return Solver(load(text).problem, options).solve();
  }

  Solution solve(const std::string& text) const {
    Solution solution = run(text);
    EXPECT_EQ(solution.status, Status::solved) << text << "\n" << solution.message;
    return solution;
  }

  static void expect_near(std::span<const double> found, const Entries& expected) {
    EXPECT_THAT(Entries(found.begin(), found.end()),
                testing::Pointwise(testing::DoubleNear(1e-5), expected));
  }
};

}  // namespace netprox
