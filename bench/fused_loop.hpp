#pragma once

#include <boost/align/aligned_allocator.hpp>
#include <cstddef>
#include <memory>
#include <netprox/graph.hpp>
#include <vector>

#include "bench/grid_case.hpp"

namespace netprox::bench {

/// Starts at a cache line.
using Numbers = std::vector<double, boost::alignment::aligned_allocator<double, 64>>;

/// The limit that netprox's round is measured against: restarted Halpern iteration written out by
/// hand for one problem, on one thread, with one fixed step and no stopping test.
class FusedLoop {
 public:
  /// The signal has one or eight columns.
  FusedLoop(const GridCase& problem, const Graph& graph, double step);
  virtual ~FusedLoop() = default;

  void run(int rounds);
  const Numbers& x() const { return x_; }

 protected:
  /// Ends the last round, z = (1 - b) (2 x - reflected) + b anchor, and does the next one's steps.
  virtual void round(double b, bool restart) = 0;

  double threshold_;  ///< 2 * step * weight
  Numbers pull_;      ///< step * y
  Numbers shrink_;    ///< 1 / (step + degree), for each node
  Numbers x_;         ///< the node step's result

 private:
  int rounds_ = 0;
  int since_restart_ = 0;
};

/// Walks an edge list, as any solver for all graphs must.
std::unique_ptr<FusedLoop> edge_list_loop(const GridCase& problem, const Graph& graph, double step);
/// Knows that the graph is a square grid, so it needs no indices and passes over memory once.
std::unique_ptr<FusedLoop> stencil_loop(const GridCase& problem, const Graph& graph, double step);

}  // namespace netprox::bench
