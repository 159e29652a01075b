// log_sum_exp: log(sum exp(x)).
#pragma once

#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/omega.hpp>

namespace netprox::plugin {

struct LogSumExp {
  static constexpr auto name = "log_sum_exp";
  static constexpr auto help = "log(sum exp(x))";
  static constexpr auto traits = NETPROX_INCREASING;

  static double value(Input x) {
    const double top = *std::ranges::max_element(x);
    return top + std::log(sum_of(x.size(), [&](std::size_t j) { return std::exp(x[j] - top); }));
  }

  /// x_j = v_j - pull_j, where pull_j = step_j p_j, p_j = exp(x_j - level) and the p_j add up to 1.
  /// Given the level, pull_j = omega(v_j - level + log step_j), so each instance searches for one
  /// number. Those that still do share the strips.
  static void prox_batch(const netprox_batch& batch, const double* v, const double* step,
                         bool per_entry, double* out) {
    const std::size_t size = batch.size;
    const std::size_t total = batch.count * size;
    double* steps = scratch<double>(3 * total).data();
    double* log_steps = steps + total;
    double* pulls = log_steps + total;
    std::span<Search> searches = scratch<Search>(batch.count);
    for (std::size_t k = 0, i = 0; k < batch.count; ++k) {
      double lowest = -infinity;
      for (std::size_t j = 0; j < size; ++j, ++i) {
        steps[i] = step[per_entry ? i : k];
        lowest = std::max(lowest, v[i] - steps[i]);
      }
      searches[k] = {k * size, lowest, lowest, 0};
    }
    for_strips(total, log_steps, [](const Strip& s) { return log(s); }, steps);
    for (int iteration = 0; !searches.empty(); ++iteration) {
      double* next = pulls;
      for (const Search& search : searches) {
        for (std::size_t i = search.first; i < search.first + size; ++i) {
          *next++ = v[i] - search.level + log_steps[i];
        }
      }
      for_strips(searches.size() * size, pulls, [](const Strip& z) { return omega(z); }, pulls);
      std::size_t left = 0;
      for (std::size_t k = 0; k < searches.size(); ++k) {
        Search search = searches[k];
        const std::span<double> own(pulls + k * size, size);
        if (search.advance(iteration, own, steps + search.first)) {
          searches[left++] = search;
        } else {
          search.finish(own, steps + search.first, v + search.first, out + search.first);
        }
      }
      searches = searches.first(left);
    }
  }

 private:
  /// The sum of the p_j is convex and falling in the level, so after one step Newton's method
  /// climbs to the root. The first steps are on the sum's logarithm, which is nearly linear.
  struct Search {
    static constexpr int steps_on_logarithm = 2;
    static constexpr int most_steps = 200;
    /// A move whose square is below rounding can be made along the tangent.
    static constexpr double last_move = 1e-8;

    /// Returns whether the level has moved.
    bool advance(int iteration, std::span<double> pulls, const double* steps) {
      double sum = 0;
      double slope = 0;
      for (std::size_t j = 0; j < pulls.size(); ++j) {
        pulls[j] = std::min(pulls[j], steps[j]);
        const double p = pulls[j] / steps[j];
        sum += p;
        slope += p / (1 + pulls[j]);
      }
      const double move = (iteration < steps_on_logarithm ? sum * std::log(sum) : sum - 1) / slope;
      const double next = sum > 0 ? std::max(level + move, lowest) : lowest;
      rest = std::abs(move) <= last_move ? move : 0;
      if (std::abs(move) <= last_move || std::abs(sum - 1) <= 1e-15 || iteration == most_steps ||
          (iteration > steps_on_logarithm && !(next > level))) {
        return false;
      }
      level = next;
      return true;
    }

    void finish(std::span<const double> pulls, const double* steps, const double* v,
                double* out) const {
      for (std::size_t j = 0; j < pulls.size(); ++j) {
        const double pull = pulls[j];
        out[j] = (pull < 1 ? v[j] - pull : level + std::log(pull / steps[j])) +
                 rest * (pull / (1 + pull));
      }
    }

    std::size_t first;  ///< of the instance's entries
    double lowest;      ///< the level at which the largest p_j is 1
    double level;
    double rest;  ///< of the way to the root
  };
};

}  // namespace netprox::plugin
