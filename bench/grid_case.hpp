#pragma once

#include <cstddef>
#include <filesystem>
#include <netprox/load.hpp>
#include <span>
#include <string>
#include <vector>

namespace netprox::bench {

/// problems/grid.prox on a signal drawn as in cases.py:
/// minimise sum_i |x_i - y_i|^2 / 2 + weight * sum_(i,j) |x_i - x_j|.
class GridCase {
 public:
  /// Writes the problem and its signal under the build folder.
  GridCase(const std::string& name, std::size_t side, std::size_t columns, double weight);

  LoadedProblem load() const;
  /// `x` has a row for each node.
  double objective(const Graph& graph, std::span<const double> x) const;

  const std::vector<double>& signal() const { return signal_; }
  std::size_t side() const { return side_; }
  std::size_t columns() const { return columns_; }
  double weight() const { return weight_; }

 private:
  std::size_t side_;
  std::size_t columns_;
  double weight_;
  std::vector<double> signal_;
  std::filesystem::path file_;
};

}  // namespace netprox::bench
