#include "dsl/elaborate/layout.hpp"

#include <array>
#include <cmath>

#include "dsl/data/text/text.hpp"

namespace netprox::elaborate {
namespace {

constexpr std::size_t most_nodes_drawn = 250'000;

constexpr std::array<std::pair<const char*, const char*>, 9> coordinate_names{{
    {"x", "y"},
    {"lon", "lat"},
    {"lng", "lat"},
    {"long", "lat"},
    {"longitude", "latitude"},
    {"easting", "northing"},
    {"pos_x", "pos_y"},
    {"x_coord", "y_coord"},
    {"xpos", "ypos"},
}};

/// The column's numbers; or none, unless it is there and all are finite.
std::vector<double> coordinates(const Table& table, const char* name) {
  std::size_t column = 1;
  while (column < table.names().size() && fold_case(table.names()[column]) != name) {
    ++column;
  }
  if (column >= table.names().size()) {
    return {};
  }
  std::vector<double> numbers;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!table.is_number(row, column) || !std::isfinite(table.number(row, column))) {
      return {};
    }
    numbers.push_back(table.number(row, column));
  }
  return numbers;
}

}  // namespace

std::vector<Position> layout(const Network& network) {
  const std::size_t nodes = network.graph->num_nodes();
  std::vector<Position> positions;
  if (nodes > most_nodes_drawn) {
    return positions;
  }
  for (std::size_t k = 0; network.grid_cols != 0 && k < nodes; ++k) {
    const std::size_t rows_below = (nodes - 1 - k) / network.grid_cols;
    positions.push_back(
        {static_cast<double>(k % network.grid_cols), static_cast<double>(rows_below)});
  }
  for (const auto& [x_name, y_name] : coordinate_names) {
    const std::vector<double> x = coordinates(network.node_table, x_name);
    const std::vector<double> y = coordinates(network.node_table, y_name);
    if (positions.empty() && x.size() == y.size()) {
      for (std::size_t k = 0; k < x.size(); ++k) {
        positions.push_back({x[k], y[k]});
      }
    }
  }
  return positions;
}

}  // namespace netprox::elaborate
