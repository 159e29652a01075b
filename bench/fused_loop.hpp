#pragma once

#include <cstddef>
#include <netprox/graph.hpp>
#include <vector>

#include "bench/grid_case.hpp"

namespace netprox::bench {

/// The limit that netprox's round is measured against: restarted Halpern iteration written out by
/// hand for one problem, on one thread, with one fixed step and no stopping test. It takes any edge
/// list, and signals of one or eight columns.
class FusedLoop {
 public:
  FusedLoop(const GridCase& problem, const Graph& graph, double step);

  void run(int rounds);
  const std::vector<double>& x() const { return x_; }

 private:
  template <std::size_t Columns, bool Restart>
  void edge_pass();
  template <std::size_t Columns>
  void round();

  std::vector<Edge> edges_;
  std::size_t columns_;
  double threshold_;               ///< 2 * step * weight
  std::vector<double> pull_;       ///< step * y
  std::vector<double> shrink_;     ///< 1 / (step + degree), for each node
  std::vector<double> x_;          ///< the node step's result
  std::vector<double> sums_;       ///< of `reflected_`, at each node
  std::vector<double> reflected_;  ///< 2 z~ - z: for each edge, both ends
  std::vector<double> anchor_;     ///< z at the last restart
  int rounds_ = 0;
  int since_restart_ = 0;
};

}  // namespace netprox::bench
