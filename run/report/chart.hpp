#pragma once

#include <optional>
#include <string>
#include <vector>

namespace netprox::report {

struct Point {
  double x = 0;
  double y = 0;
  bool is_hollow = false;
};

struct Series {
  std::string name;
  std::vector<Point> points;
};

/// A line chart. Points that its axes cannot show are left out, and long series are thinned.
struct Chart {
  std::string x_label;
  bool log_x = false;
  bool log_y = false;
  bool marks_points = false;
  std::optional<double> goal;  ///< a dashed level, labelled "tolerance"
  std::vector<Series> series;
};

std::string draw(Chart chart);

/// Where `value` lies from `low` (0) to `high` (1), without overflow; 1/2 where they are equal.
double fraction(double value, double low, double high);

}  // namespace netprox::report
