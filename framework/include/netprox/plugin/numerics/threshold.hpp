// Weighted thresholds, by Michelot's method: solve as if all remaining entries took part, drop
// those that turn out not to, and repeat. Sums are of differences from a pivot, the entry of most
// weight, so that neither a large common offset nor very unequal steps cancel the answer away.
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <numeric>

namespace netprox::plugin {

using Entries = std::span<std::size_t>;

inline Entries all_entries(std::size_t size) {
  const Entries entries = scratch<std::size_t>(size);
  std::iota(entries.begin(), entries.end(), std::size_t{0});
  return entries;
}

template <class Predicate>
Entries without(Entries entries, const Predicate& drops) {
  return {entries.begin(), std::remove_if(entries.begin(), entries.end(), drops)};
}

/// The level with sum_j max(v_j - level, 0) / step_j = 1: the prox of max cuts v off there.
inline double cut_level(std::span<const double> v, Steps steps) {
  double level = -infinity;
  for (Entries active = all_entries(v.size()); !active.empty();) {
    const std::size_t pivot = std::ranges::min(active, {}, [&](std::size_t j) { return steps[j]; });
    double excess = -steps[pivot];
    double weights = 0;
    for (const std::size_t j : active) {
      const double weight = steps[pivot] / steps[j];
      excess += weight * (v[j] - v[pivot]);
      weights += weight;
    }
    const double offset = excess / weights;
    level = std::max(v[pivot] + offset, level);
    const Entries rest = without(active, [&](std::size_t j) { return v[j] - v[pivot] < offset; });
    if (rest.size() == active.size()) {
      break;
    }
    active = rest;
  }
  return level;
}

/// out_j = max(v_j - step_j y, 0), with the y that makes them add up to total >= 0.
inline void project_on_simplex(std::span<const double> v, Steps steps, double total, Output out) {
  for (Entries active = all_entries(v.size()); !active.empty();) {
    const std::size_t pivot = std::ranges::max(active, {}, [&](std::size_t j) { return steps[j]; });
    double missing = total;
    double weights = 0;
    for (const std::size_t j : active) {
      const double weight = steps[j] / steps[pivot];
      out[j] = v[j] - weight * v[pivot];
      missing -= out[j];
      weights += weight;
    }
    const double share = missing / weights;
    bool is_settled = true;
    for (const std::size_t j : active) {
      const double x = out[j] + steps[j] / steps[pivot] * share;
      is_settled = is_settled && !(x < 0);
      out[j] = x;
    }
    if (is_settled) {
      break;
    }
    active = without(active, [&](std::size_t j) { return out[j] < 0; });
  }
  for (double& x : out) {
    x = std::max(x, 0.0);
  }
}

/// |v|, in the calling thread's scratch.
inline std::span<const double> magnitudes(std::span<const double> v) {
  const std::span<double> result = scratch<double>(v.size());
  std::ranges::transform(v, result.begin(), [](double x) { return std::abs(x); });
  return result;
}

}  // namespace netprox::plugin
