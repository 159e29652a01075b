#include "bench/fused_loop.hpp"

#include <stdexcept>

namespace netprox::bench {

FusedLoop::FusedLoop(const GridCase& problem, const Graph& graph, double step)
    : threshold_(2 * step * problem.weight()),
      pull_(problem.signal().begin(), problem.signal().end()),
      x_(pull_.size()) {
  if (problem.columns() != 1 && problem.columns() != 8) {
    throw std::invalid_argument("the fused loops take one or eight columns");
  }
  for (double& entry : pull_) {
    entry *= step;
  }
  for (Index node = 0; node < graph.num_nodes(); ++node) {
    shrink_.push_back(1 / (step + graph.degree(node)));
  }
}

void FusedLoop::run(int rounds) {
  for (int k = 0; k < rounds; ++k) {
    const bool restart = rounds_ % 10 == 0 && 5 * since_restart_ >= rounds_;
    round(1.0 / (since_restart_ + 1), restart);
    since_restart_ = restart ? 1 : since_restart_ + 1;
    ++rounds_;
  }
}

}  // namespace netprox::bench
