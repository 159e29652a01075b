#include "bench/fused_loop.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

namespace netprox::bench {
namespace {

// Reflecting in the edge's prox moves each end toward the other by d = z_i - z_j, cut to this norm.
template <std::size_t Columns>
void cut_to_norm(std::array<double, Columns>& d, double norm) {
  if constexpr (Columns == 1) {
    d[0] = std::min(std::max(d[0], -norm), norm);
  } else {
    // Added by halves, so that the sum is made of vector instructions.
    std::array<double, Columns> squares{};
    for (std::size_t c = 0; c < Columns; ++c) {
      squares[c] = d[c] * d[c];
    }
    for (std::size_t half = Columns / 2; half > 0; half /= 2) {
      for (std::size_t c = 0; c < half; ++c) {
        squares[c] += squares[c + half];
      }
    }
    const double factor = norm / std::max(norm, std::sqrt(squares[0]));
    for (double& entry : d) {
      entry *= factor;
    }
  }
}

}  // namespace

FusedLoop::FusedLoop(const GridCase& problem, const Graph& graph, double step)
    : edges_(graph.edges()),
      columns_(problem.columns()),
      threshold_(2 * step * problem.weight()),
      pull_(problem.signal()),
      x_(pull_.size()),
      sums_(pull_.size()),
      reflected_(2 * edges_.size() * columns_),
      anchor_(reflected_.size()) {
  if (columns_ != 1 && columns_ != 8) {
    throw std::invalid_argument("the fused loop takes one or eight columns");
  }
  for (double& entry : pull_) {
    entry *= step;
  }
  for (Index node = 0; node < graph.num_nodes(); ++node) {
    shrink_.push_back(1 / (step + graph.degree(node)));
  }
}

// Ends the last round, z = (1 - b) (2 x - reflected) + b anchor, and begins the next.
template <std::size_t Columns, bool Restart>
void FusedLoop::edge_pass() {
  const double b = 1.0 / (since_restart_ + 1);
  const double threshold = threshold_;
  const double* __restrict x = x_.data();
  double* __restrict sums = sums_.data();
  double* __restrict reflected = reflected_.data();
  double* __restrict anchor = anchor_.data();
  for (const Edge& edge : edges_) {
    const std::size_t i = edge.from * Columns;
    const std::size_t j = edge.to * Columns;
    std::array<double, Columns> z_i{};
    std::array<double, Columns> z_j{};
    std::array<double, Columns> d{};
#pragma omp simd
    for (std::size_t c = 0; c < Columns; ++c) {
      z_i[c] = (1 - b) * (2 * x[i + c] - reflected[c]) + b * anchor[c];
      z_j[c] = (1 - b) * (2 * x[j + c] - reflected[Columns + c]) + b * anchor[Columns + c];
      d[c] = z_i[c] - z_j[c];
    }
    if constexpr (Restart) {
      std::ranges::copy(z_i, anchor);
      std::ranges::copy(z_j, anchor + Columns);
    }
    cut_to_norm(d, threshold);
#pragma omp simd
    for (std::size_t c = 0; c < Columns; ++c) {
      sums[i + c] += reflected[c] = z_i[c] - d[c];
      sums[j + c] += reflected[Columns + c] = z_j[c] + d[c];
    }
    reflected += 2 * Columns;
    anchor += 2 * Columns;
  }
}

template <std::size_t Columns>
void FusedLoop::round() {
  if (rounds_ % 10 == 0 && 5 * since_restart_ >= rounds_) {
    edge_pass<Columns, true>();
    since_restart_ = 0;
  } else {
    edge_pass<Columns, false>();
  }
  for (std::size_t node = 0; node < shrink_.size(); ++node) {
    const double shrink = shrink_[node];
#pragma omp simd
    for (std::size_t entry = node * Columns; entry < (node + 1) * Columns; ++entry) {
      x_[entry] = shrink * (pull_[entry] + sums_[entry]);
      sums_[entry] = 0;
    }
  }
  ++rounds_;
  ++since_restart_;
}

void FusedLoop::run(int rounds) {
  for (int k = 0; k < rounds; ++k) {
    columns_ == 1 ? round<1>() : round<8>();
  }
}

}  // namespace netprox::bench
