#include "run/report/layout.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace netprox::report {
namespace {

constexpr std::size_t max_sources = 60;
constexpr std::size_t max_edge_springs = 20'000;
constexpr int sweeps = 30;

struct Spring {
  Index first = 0;
  Index second = 0;
  double length = 1;
};

// Edges from `source` to each node. Other components count as lying just beyond its own.
std::vector<int> hops_from(const Graph& graph, Index source) {
  std::vector<int> hops(graph.num_nodes(), -1);
  std::vector<Index> queue{source};
  hops[source] = 0;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const Index node = queue[next];
    for (const Index edge : graph.incident(node)) {
      const Edge& ends = graph.edges()[edge];
      const Index other = ends.from == node ? ends.to : ends.from;
      if (hops[other] < 0) {
        hops[other] = hops[node] + 1;
        queue.push_back(other);
      }
    }
    if (queue.size() == hops.size()) {
      break;
    }
  }
  const int beyond = std::max(hops[queue.back()], static_cast<int>(std::sqrt(hops.size()) / 2)) + 1;
  std::ranges::replace(hops, -1, beyond);
  return hops;
}

// One for each edge, and one from each of some nodes to every other node.
std::vector<Spring> springs_of(const Graph& graph) {
  std::vector<Spring> springs;
  const std::size_t stride = 1 + graph.num_edges() / max_edge_springs;
  for (std::size_t edge = 0; edge < graph.num_edges(); edge += stride) {
    springs.push_back({graph.edges()[edge].from, graph.edges()[edge].to, 1});
  }
  const std::size_t sources = std::min(graph.num_nodes(), max_sources);
  for (std::size_t k = 0; k < sources; ++k) {
    const auto source = static_cast<Index>(k * graph.num_nodes() / sources);
    const std::vector<int> hops = hops_from(graph, source);
    for (Index node = 0; node < hops.size(); ++node) {
      if (hops[node] > 1) {
        springs.push_back({source, node, static_cast<double>(hops[node])});
      }
    }
  }
  return springs;
}

void relax(const Spring& spring, double rate, std::vector<Position>& positions) {
  Position& first = positions[spring.first];
  Position& second = positions[spring.second];
  const double dx = first.x - second.x;
  const double dy = first.y - second.y;
  const double distance = std::sqrt(dx * dx + dy * dy) + 1e-9;
  const double share = std::min(1.0, rate / (spring.length * spring.length));
  const double pull = share * (distance - spring.length) / (2 * distance);
  first = {first.x - pull * dx, first.y - pull * dy};
  second = {second.x + pull * dx, second.y + pull * dy};
}

// Turns the principal axis level, since pages are wider than tall.
void level(std::vector<Position>& positions) {
  Position centre;
  for (const Position& at : positions) {
    centre = {centre.x + at.x / positions.size(), centre.y + at.y / positions.size()};
  }
  double cross = 0;
  double excess = 0;
  for (Position& at : positions) {
    at = {at.x - centre.x, at.y - centre.y};
    cross += 2 * at.x * at.y;
    excess += at.x * at.x - at.y * at.y;
  }
  const double angle = std::atan2(cross, excess) / 2;
  for (Position& at : positions) {
    at = {at.x * std::cos(angle) + at.y * std::sin(angle),
          at.y * std::cos(angle) - at.x * std::sin(angle)};
  }
}

bool is_long_chain(const Graph& graph) {
  for (Index k = 0; k < graph.num_edges(); ++k) {
    if (graph.edges()[k].from != k || graph.edges()[k].to != k + 1) {
      return false;
    }
  }
  return graph.num_nodes() > 12 && graph.num_edges() + 1 == graph.num_nodes();
}

// A straight chain would be too fine to see, so it winds to and fro.
std::vector<Position> winding_layout(std::size_t num_nodes) {
  std::vector<Position> positions = row_layout(num_nodes);
  const double last_x = std::ranges::max(positions, {}, &Position::x).x;
  for (Position& at : positions) {
    at.x = std::lround(at.y) % 2 == 0 ? at.x : last_x - at.x;
  }
  return positions;
}

}  // namespace

// Minimises the stress, sum of (distance - length)^2 / length^2, one spring at a time.
std::vector<Position> distance_layout(const Graph& graph) {
  if (is_long_chain(graph)) {
    return winding_layout(graph.num_nodes());
  }
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform;
  std::vector<Position> positions(graph.num_nodes());
  for (Position& at : positions) {
    at = {uniform(random), uniform(random)};
  }
  std::vector<Spring> springs = springs_of(graph);
  std::ranges::shuffle(springs, random);
  const double longest =
      springs.empty() ? 1 : std::ranges::max(springs, {}, &Spring::length).length;
  const double first_rate = longest * longest;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    const double rate = first_rate * std::pow(0.03 / first_rate, sweep / (sweeps - 1.0));
    for (const Spring& spring : springs) {
      relax(spring, rate, positions);
    }
  }
  level(positions);
  return positions;
}

std::vector<Position> row_layout(std::size_t num_nodes) {
  const auto width = static_cast<std::size_t>(std::ceil(std::sqrt(num_nodes)));
  std::vector<Position> positions(num_nodes);
  for (std::size_t node = 0; node < num_nodes; ++node) {
    const std::size_t row = node / width;
    positions[node] = {static_cast<double>(node % width), -static_cast<double>(row)};
  }
  return positions;
}

}  // namespace netprox::report
