#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <netprox/solution.hpp>
#include <string>
#include <vector>

namespace netprox {

/// Nodes on a ring agree on x. Node i has the rows[i] x <= bounds[i], and together they minimise
/// slope . x + sum(curvature .* x^2) / 2. The data is drawn so that the verdict is known.
struct Planted {
  std::vector<Eigen::MatrixXd> rows;
  std::vector<Eigen::VectorXd> bounds;
  Eigen::VectorXd slope;
  Eigen::VectorXd curvature;
  double objective = 0;  ///< where the verdict is `solved`

  /// The verdict is `solved`, `infeasible` or `unbounded`.
  Planted(Status verdict, std::uint32_t seed);

  /// Gives each entry, each row and the cost a unit of its own, within 10^-digits to 10^digits.
  void change_units(double digits, std::uint32_t seed);

  std::string text() const;
};

}  // namespace netprox
