#include "run/report/drawing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>
#include <utility>

#include "run/report/chart.hpp"
#include "run/report/html.hpp"
#include "run/report/layout.hpp"

namespace netprox::report {
namespace {

constexpr std::size_t max_drawn_nodes = 1500;
constexpr std::size_t max_labelled_nodes = 40;
constexpr std::size_t max_drawn_edges = 4000;
constexpr std::size_t max_cells_across = 72;
constexpr double margin = 14;

// The box around some positions, fitted into the drawing with its proportions kept and y upward.
class View {
 public:
  explicit View(std::span<const Position> positions)
      : low_{std::ranges::min(positions, {}, &Position::x).x,
             std::ranges::min(positions, {}, &Position::y).y},
        high_{std::ranges::max(positions, {}, &Position::x).x,
              std::ranges::max(positions, {}, &Position::y).y} {
    const double aspect = (high_.x / 2 - low_.x / 2) / (high_.y / 2 - low_.y / 2);
    if (!std::isnan(aspect)) {
      const double room_x = std::exchange(width_, std::clamp(height_ * aspect, margin, width_));
      height_ = std::clamp(room_x / aspect, margin, height_);
    }
  }

  double width() const { return width_; }
  double height() const { return height_; }

  /// From (0, 0) at the top left to (1, 1).
  Position relative(const Position& at) const {
    return {fraction(at.x, low_.x, high_.x), 1 - fraction(at.y, low_.y, high_.y)};
  }
  Position pixel(const Position& relative) const {
    return {drawing_width / 2.0 + (relative.x - 0.5) * width_,
            drawing_height / 2.0 + (relative.y - 0.5) * height_};
  }

 private:
  Position low_;
  Position high_;
  double width_ = drawing_width - 2 * margin;
  double height_ = drawing_height - 2 * margin;
};

/// Of eight sides, the one furthest from the node's edges on which its id stays in the drawing.
Position free_side(const Graph& graph, std::span<const Position> pixels, Index node, double reach) {
  const Position& at = pixels[node];
  Position best{at.x < drawing_width / 2.0 ? 1.0 : -1.0, 0};
  double least_crowding = HUGE_VAL;
  for (const int eighth : {0, 4, 6, 2, 7, 5, 1, 3}) {
    const double angle = eighth * std::numbers::pi / 4;
    const Position side{std::cos(angle), std::sin(angle)};
    const Position end{at.x + reach * side.x, at.y + 2 * margin * side.y};
    double crowding = 0;  // the cosine of the angle to the nearest edge
    for (const Index edge : graph.incident(node)) {
      const Edge ends = graph.edges()[edge];
      const Position& far = pixels[ends.from == node ? ends.to : ends.from];
      crowding = std::max(crowding, std::cos(angle - std::atan2(far.y - at.y, far.x - at.x)));
    }
    if (crowding < least_crowding - 1e-9 && end.x >= 0 && end.x <= drawing_width && end.y >= 0 &&
        end.y <= drawing_height) {
      least_crowding = crowding;
      best = side;
    }
  }
  return best;
}

std::string id_label(const Graph& graph, std::span<const Position> pixels, Index node,
                     double radius) {
  constexpr double letter_width = 8;
  constexpr double half_height = 4;
  const std::string id = graph.id(node);
  const double gap = radius + 3;
  const Position side =
      free_side(graph, pixels, node, gap + letter_width * static_cast<double>(id.size()));
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)",
                     pixels[node].x + gap * side.x,
                     pixels[node].y + half_height + (gap + half_height) * side.y,
                     side.x > 0.5    ? "start"
                     : side.x < -0.5 ? "end"
                                     : "middle",
                     escaped(id));
}

/// A curve whose middle is `bow` pixels to the right of the straight line.
std::string edge_path(const Position& from, const Position& to, double bow, bool has_arrow) {
  const double length = std::hypot(to.x - from.x, to.y - from.y);
  const Position along{(to.x - from.x) / length, (to.y - from.y) / length};
  const auto beside_middle = [&](double ahead, double aside) {
    return fmt::format("{:.1f} {:.1f}", (from.x + to.x) / 2 + ahead * along.x - aside * along.y,
                       (from.y + to.y) / 2 + ahead * along.y + aside * along.x);
  };
  std::string path =
      fmt::format("M{:.1f} {:.1f}{}{:.1f} {:.1f}", from.x, from.y,
                  bow != 0 && length > 0 ? 'Q' + beside_middle(0, 2 * bow) + ' ' : " ", to.x, to.y);
  if (has_arrow && length > 0) {
    const double size = std::min(6.0, length / 8);
    path += fmt::format("M{} {} {}", beside_middle(-size, bow - size), beside_middle(size, bow),
                        beside_middle(-size, bow + size));
  }
  return fmt::format(R"(d="{}")", path);
}

std::vector<Mark> edge_marks(const Graph& graph, std::span<const Position> pixels,
                             bool shows_direction) {
  constexpr double lane_pixels = 16;  // wider than an arrow
  constexpr double widest_fan = 0.5;  // of the edges' length
  std::map<std::pair<Index, Index>, std::vector<Index>> bundles;
  const std::size_t drawn = std::min(graph.num_edges(), max_drawn_edges);
  for (std::size_t k = 0; k < drawn; ++k) {
    const auto edge = static_cast<Index>(k * graph.num_edges() / drawn);
    bundles[std::minmax(graph.edges()[edge].from, graph.edges()[edge].to)].push_back(edge);
  }
  std::vector<Mark> marks;
  for (const auto& [pair, bundle] : bundles) {
    const auto lanes = static_cast<double>(bundle.size());
    const double length = std::hypot(pixels[pair.first].x - pixels[pair.second].x,
                                     pixels[pair.first].y - pixels[pair.second].y);
    const double lane = std::min(lane_pixels, widest_fan * length / lanes);
    for (std::size_t k = 0; k < bundle.size(); ++k) {
      const Edge ends = graph.edges()[bundle[k]];
      const double bow = lane * ((lanes - 1) / 2 - static_cast<double>(k));
      marks.push_back(
          {"path",
           edge_path(pixels[ends.from], pixels[ends.to], ends.from == pair.first ? bow : -bow,
                     shows_direction || lanes > 1),
           graph.edge_name(bundle[k]),
           {bundle[k]}});
    }
  }
  return marks;
}

/// The distance to the nearest other node that three nodes in four have, or exceed.
double elbow_room(std::span<const Position> pixels) {
  std::vector<double> nearest(pixels.size(), drawing_width);
  for (std::size_t a = 0; a < pixels.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const double distance = std::hypot(pixels[a].x - pixels[b].x, pixels[a].y - pixels[b].y);
      nearest[a] = std::min(nearest[a], distance);
      nearest[b] = std::min(nearest[b], distance);
    }
  }
  std::ranges::sort(nearest);
  return nearest[nearest.size() / 4];
}

Drawing draw_each_node(const Graph& graph, std::span<const Position> positions,
                       bool shows_direction) {
  const View view(positions);
  std::vector<Position> pixels;
  for (const Position& at : positions) {
    pixels.push_back(view.pixel(view.relative(at)));
  }
  const double room = std::sqrt(view.width() * view.height() / positions.size());
  const double radius =
      std::clamp(std::min(room * (positions.size() > 400 ? 0.48 : 0.25), 0.55 * elbow_room(pixels)),
                 3.0, 12.0);
  Drawing drawing;
  for (Index node = 0; node < graph.num_nodes(); ++node) {
    const Position at = pixels[node];
    drawing.nodes.push_back(
        {"circle",
         fmt::format(R"(cx="{:.1f}" cy="{:.1f}" r="{:.1f}")", at.x, at.y, radius),
         graph.node_name(node),
         {node}});
    if (graph.num_nodes() <= max_labelled_nodes) {
      drawing.labels_svg += id_label(graph, pixels, node, radius);
    }
  }
  drawing.edges = edge_marks(graph, pixels, shows_direction);
  if (const std::size_t drawn = drawing.edges.size(); drawn < graph.num_edges()) {
    drawing.caption = fmt::format("{} of the {} edges are drawn.", whole_number(drawn),
                                  whole_number(graph.num_edges()));
  }
  return drawing;
}

// No more cells than distinct coordinates, or a lattice would show empty stripes.
std::size_t cells_along(std::span<const Position> positions, double Position::* axis,
                        double share_of_longer_side) {
  const auto most = static_cast<std::size_t>(std::ceil(max_cells_across * share_of_longer_side));
  std::set<double> distinct;
  for (std::size_t node = 0; node < positions.size() && distinct.size() < most; ++node) {
    distinct.insert(positions[node].*axis);
  }
  return distinct.size();
}

Drawing draw_cells(std::span<const Position> positions) {
  const View view(positions);
  const double longer = std::max(view.width(), view.height());
  const std::size_t columns = cells_along(positions, &Position::x, view.width() / longer);
  const std::size_t rows = cells_along(positions, &Position::y, view.height() / longer);
  std::vector<std::vector<Index>> cells(rows * columns);
  for (Index node = 0; node < positions.size(); ++node) {
    const Position at = view.relative(positions[node]);
    const std::size_t row = std::min(static_cast<std::size_t>(at.y * rows), rows - 1);
    const std::size_t column = std::min(static_cast<std::size_t>(at.x * columns), columns - 1);
    cells[row * columns + column].push_back(node);
  }
  Drawing drawing;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    if (!cells[cell].empty()) {
      const std::size_t row = cell / columns;
      const Position corner = view.pixel({1.0 * (cell % columns) / columns, 1.0 * row / rows});
      // Cells overlap a little, so that rounding leaves no seams.
      drawing.nodes.push_back(
          {"rect",
           fmt::format(R"(x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}")", corner.x,
                       corner.y, view.width() / columns + 0.2, view.height() / rows + 0.2),
           "", std::move(cells[cell])});
    }
  }
  drawing.caption = "Each cell shows the mean of its nodes; edges are not drawn.";
  return drawing;
}

}  // namespace

Drawing draw(const Graph& graph, std::span<const Position> positions, bool shows_direction) {
  const bool has_positions = positions.size() == graph.num_nodes() &&
                             std::ranges::all_of(positions, [](const Position& at) {
                               return std::isfinite(at.x) && std::isfinite(at.y);
                             });
  if (graph.num_nodes() == 0) {
    return {};
  }
  if (graph.num_nodes() <= max_drawn_nodes) {
    return has_positions ? draw_each_node(graph, positions, shows_direction)
                         : draw_each_node(graph, distance_layout(graph), shows_direction);
  }
  if (has_positions) {
    return draw_cells(positions);
  }
  Drawing drawing = draw_cells(row_layout(graph.num_nodes()));
  drawing.caption += " The nodes have no coordinates, so they stand in their order, row by row.";
  return drawing;
}

}  // namespace netprox::report
