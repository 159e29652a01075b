#pragma once

#include <netprox/transport.hpp>
#include <span>
#include <vector>

#include "framework/runtime/acceleration/sliding_cholesky.hpp"
#include "framework/runtime/parallel/schedule.hpp"
#include "framework/runtime/policy/acceleration.hpp"
#include "framework/support/aligned_vector.hpp"

namespace netprox {

/// Anderson's acceleration of type II for a map T with residual g: the next point is T(z) less the
/// mix of the latest changes in T whose changes in g best cancel g(z).
class Anderson {
 public:
  /// For this rank's `size` entries of z.
  Anderson(std::size_t size, std::size_t memory, Workers& workers, Transport& transport);

  /// Where to put the weights of the metric, and T(z) and the weighted g(z) before each `advance`.
  double* image() { return image_.data(); }
  double* residual() { return residual_.data(); }
  double* weights() { return weights_.data(); }

  /// Writes the next point. It takes two sums over the network, so every rank must call it.
  void advance(std::span<double> next);
  /// For another map.
  void restart();

  std::size_t memory() const { return memory_; }
  /// The rounds since |g| was last the least.
  std::int64_t rounds_without_gain() const { return rounds_without_gain_; }

 private:
  std::size_t in_ring(std::size_t age) const { return (oldest_ + age) % memory_; }
  std::vector<double> remember();
  std::vector<double> take_products(std::size_t newest, std::size_t columns);
  void forget();
  std::vector<double> best_mix(const double* products) const;
  void combine(const std::vector<double>& mix, double* move);
  void extrapolate(const std::vector<double>& mix, std::span<double> next);

  std::size_t size_;
  std::size_t memory_;
  Workers& workers_;
  Transport& transport_;
  AlignedVector image_, residual_, weights_, last_image_, last_residual_, best_image_;
  AlignedVector image_changes_, residual_changes_;  ///< rings of columns
  std::vector<double> lengths_;                     ///< of the latter
  SlidingCholesky gram_;                            ///< of those, scaled to length 1, oldest first
  std::size_t oldest_ = 0;
  bool has_last_ = false;
  ResidualHistory squares_;
  std::int64_t rounds_without_gain_ = 0;
};

}  // namespace netprox
