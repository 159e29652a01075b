// Where to cut off a descending spectrum e, for a function that is its largest value.
#pragma once

#include <Eigen/Core>

namespace netprox::plugin {

/// The level l with sum max(e - l, 0) = offset + slope l, for a slope of 0 or 1.
template <class Values>
double level_at(const Values& values, double offset, double slope) {
  double sum = -offset;
  double level = 0;
  for (Eigen::Index k = 0; k < values.size(); ++k) {
    sum += values[k];
    level = sum / (static_cast<double>(k + 1) + slope);
    if (k + 1 == values.size() || values[k + 1] <= level) {
      break;
    }
  }
  return level;
}

/// For the prox.
template <class Values>
double level_for_step(const Values& values, double step) {
  return level_at(values, step, 0);
}

/// For the nearest point of the epigraph, from the height t.
template <class Values>
double level_for_height(const Values& values, double t) {
  return values[0] <= t ? t : level_at(values, -t, 1);
}

}  // namespace netprox::plugin
