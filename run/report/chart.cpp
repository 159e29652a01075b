#include "run/report/chart.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "run/report/html.hpp"

namespace netprox::report {
namespace {

constexpr double left = 64;
constexpr double right = 556;
constexpr double top = 12;
constexpr double bottom = 336;
constexpr std::size_t max_points = 500;
constexpr std::size_t max_marked_points = 60;

struct Tick {
  double value = 0;
  std::string label;
};

class Axis {
 public:
  Axis(bool is_log, double first_pixel, double last_pixel)
      : is_log_(is_log), first_pixel_(first_pixel), last_pixel_(last_pixel) {}

  bool can_show(double value) const { return std::isfinite(scaled(value)); }

  void include(double value) {
    low_ = std::min(low_, scaled(value));
    high_ = std::max(high_, scaled(value));
  }

  double pixel(double value) const {
    const double along = 0.02 + 0.96 * fraction(scaled(value), low_, high_);
    return std::lerp(first_pixel_, last_pixel_, along);
  }

  std::vector<Tick> ticks() const {
    const double step = tick_step();
    const double extent = std::max(std::abs(low_), std::abs(high_));
    if (!std::isnormal(step) || step < 1e-14 * extent) {
      return {{unscaled(low_), number(unscaled(low_))}};
    }
    const int digits = std::max(5, 1 + static_cast<int>(std::ceil(std::log10(extent / step))));
    std::vector<Tick> ticks;
    for (auto k = std::llround(std::ceil(low_ / step)); k * step <= high_; ++k) {
      const double value = unscaled(k * step);
      const auto decade = std::llround(k * step);
      const bool is_far_decade = is_log_ && step >= 1 && (decade < 0 || decade > 3);
      ticks.push_back({value, is_far_decade ? fmt::format("1e{}", decade)
                                            : number(value, is_log_ ? 4 : digits)});
    }
    return ticks;
  }

 private:
  double scaled(double value) const { return is_log_ ? std::log10(value) : value; }
  double unscaled(double value) const { return is_log_ ? std::pow(10, value) : value; }

  // 1, 2 or 5 times a power of ten, for seven intervals at most; whole decades where there are any.
  double tick_step() const {
    const double least = high_ / 7 - low_ / 7;
    const double unit = std::pow(10, std::floor(std::log10(least)));
    const double step = unit * (least <= unit       ? 1
                                : least <= 2 * unit ? 2
                                : least <= 5 * unit ? 5
                                                    : 10);
    return is_log_ && high_ - low_ >= 1 ? std::max(step, 1.0) : step;
  }

  bool is_log_;
  double first_pixel_;
  double last_pixel_;
  double low_ = std::numeric_limits<double>::infinity();
  double high_ = -std::numeric_limits<double>::infinity();
};

// Evenly spread, with the first and the last.
void thin(std::vector<Point>& points) {
  if (points.size() > max_points) {
    for (std::size_t k = 0; k < max_points; ++k) {
      points[k] = points[k * (points.size() - 1) / (max_points - 1)];
    }
    points.resize(max_points);
  }
}

std::string level_line(double y, std::string_view style) {
  return fmt::format(R"(<path class="{}" d="M{} {:.1f}H{}"/>)", style, left, y, right);
}

std::string label(double x, double y, std::string_view anchor, std::string_view text) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor,
                     escaped(text));
}

std::string frame(const Chart& chart, const Axis& x, const Axis& y) {
  std::string svg = label((left + right) / 2, bottom + 38, "middle", chart.x_label);
  for (const Tick& tick : x.ticks()) {
    const double at = x.pixel(tick.value);
    svg += fmt::format(R"(<path class="grid" d="M{:.1f} {}V{}"/>)", at, top, bottom);
    svg += label(at, bottom + 18, "middle", tick.label);
  }
  for (const Tick& tick : y.ticks()) {
    const double at = y.pixel(tick.value);
    svg += level_line(at, "grid") + label(left - 6, at + 4, "end", tick.label);
  }
  if (chart.goal) {
    const double at = y.pixel(*chart.goal);
    svg += level_line(at, "goal") + label(left + 14, at - 5, "start", "tolerance");
  }
  return svg;
}

std::string curve(const Series& series, bool marks_points, const Axis& x, const Axis& y) {
  const bool marks_all = series.points.size() <= (marks_points ? max_marked_points : 1);
  std::string corners;
  std::string marks;
  for (const Point& point : series.points) {
    corners += fmt::format("{:.1f},{:.1f} ", x.pixel(point.x), y.pixel(point.y));
    if (marks_all || point.is_hollow) {
      marks +=
          fmt::format(R"(<circle{} cx="{:.1f}" cy="{:.1f}" r="2.5"><title>{}, {}</title></circle>)",
                      point.is_hollow ? R"( class="hollow")" : "", x.pixel(point.x),
                      y.pixel(point.y), number(point.x), number(point.y));
    }
  }
  return fmt::format(R"(<title>{}</title><polyline points="{}"/>{})", escaped(series.name), corners,
                     marks);
}

}  // namespace

double fraction(double value, double low, double high) {
  const double range = high / 2 - low / 2;
  return range > 0 ? (value / 2 - low / 2) / range : 0.5;
}

std::string draw(Chart chart) {
  Axis x(chart.log_x, left, right);
  Axis y(chart.log_y, bottom, top);
  for (Series& series : chart.series) {
    std::erase_if(series.points,
                  [&](const Point& point) { return !x.can_show(point.x) || !y.can_show(point.y); });
    thin(series.points);
    for (const Point& point : series.points) {
      x.include(point.x);
      y.include(point.y);
    }
  }
  std::erase_if(chart.series, [](const Series& series) { return series.points.empty(); });
  if (chart.series.empty()) {
    return note("Nothing to plot.");
  }
  if (chart.goal) {
    y.include(*chart.goal);
  }

  std::string legend;
  std::string svg = frame(chart, x, y);
  for (std::size_t k = 0; k < chart.series.size(); ++k) {
    const Series& series = chart.series[k];
    const std::size_t colour = k % num_series_colours;
    if (!series.name.empty()) {
      legend += fmt::format(R"(<span><i class="s{}"></i>{}</span>)", colour, escaped(series.name));
    }
    svg += fmt::format("\n<g class=\"series s{}\">{}</g>", colour,
                       curve(series, chart.marks_points, x, y));
  }
  return fmt::format(
      R"(<div class="legend">{}</div><svg viewBox="0 0 580 380" role="img">{}</svg>)", legend, svg);
}

}  // namespace netprox::report
