#include "run/report/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "framework/io/noise.hpp"
#include "run/report/report.hpp"

namespace netprox::report {
namespace {

constexpr std::size_t max_entries = 100;  // of one quantity
constexpr std::size_t max_coefficients = 300;

// Adds the records' ports, or all but their ports, joining equal names across the layouts.
void add_columns(const Records& records, bool ports, bool at_edges, Columns& columns) {
  std::map<std::string, std::map<std::string, std::size_t>> known;
  for (Index layout = 0; layout < records.layouts.size(); ++layout) {
    for (const Quantity& quantity : records.layouts[layout]) {
      if ((quantity.kind == Quantity::Kind::port) != ports) {
        continue;
      }
      auto& siblings = known[quantity.name];
      for (std::size_t entry = 0; entry < quantity.size; ++entry) {
        const std::string name = entry_name(quantity, entry);
        if (!siblings.contains(name)) {
          if (siblings.size() == max_entries) {
            columns.is_cut = true;
            break;
          }
          Column& column = columns.list.emplace_back();
          column.name = name;
          column.kind = quantity.kind;
          column.rank = siblings.size();
          column.at_edges = at_edges;
          siblings[name] = columns.list.size() - 1;
        }
        columns.list[siblings[name]].places.push_back({layout, &quantity, entry});
      }
    }
  }
}

void summarise(const Values& values, std::size_t num_places, Columns& columns) {
  for (Column& column : columns.list) {
    long double sum = 0;
    for (Index place = 0; place < num_places; ++place) {
      if (const auto value = column.at(values, place)) {
        column.low = column.count == 0 ? *value : std::min(column.low, *value);
        column.high = column.count == 0 ? *value : std::max(column.high, *value);
        sum += *value;
        ++column.count;
      }
    }
    column.mean = static_cast<double>(sum / std::max<std::size_t>(column.count, 1));
    // What is left of values that cancel is below the digits shown of them.
    if (std::abs(column.mean) < 1e-6 * std::min(-column.low, column.high)) {
      column.mean = 0;
    }
  }
  std::erase_if(columns.list, [](const Column& column) { return column.count == 0; });
}

}  // namespace

std::string entry_name(const Quantity& quantity, std::size_t entry) {
  if (entry < quantity.labels.size()) {
    return fmt::format("{}[{}]", quantity.name, quantity.labels[entry]);
  }
  if (quantity.cols > 0) {
    return fmt::format("{}[{}, {}]", quantity.name, entry / quantity.cols + 1,
                       entry % quantity.cols + 1);
  }
  return quantity.size == 1 ? quantity.name : fmt::format("{}[{}]", quantity.name, entry + 1);
}

std::optional<double> Column::at(const Values& values, Index node_or_edge) const {
  const bool is_port = kind == Quantity::Kind::port;
  const Records& records = at_edges && !is_port ? values.edges : values.nodes;
  const Index holder = is_port ? values.graph->edges()[node_or_edge].from : node_or_edge;
  if (holder >= records.layout.size()) {
    return std::nullopt;
  }
  const Index layout = records.layout[holder];
  const auto place = std::ranges::lower_bound(places, layout, {}, &Place::layout);
  if (place == places.end() || place->layout != layout) {
    return std::nullopt;
  }
  const std::size_t position = is_port ? values.graph->position(holder, node_or_edge) : 0;
  const double value = records.entries(holder, *place->quantity, position)[place->entry];
  return std::isnan(value) ? std::nullopt : std::optional(value);
}

Columns node_columns(const Values& values) {
  Columns columns;
  add_columns(values.nodes, /*ports=*/false, /*at_edges=*/false, columns);
  summarise(values, values.nodes.layout.size(), columns);
  return columns;
}

Columns edge_columns(const Values& values) {
  Columns columns;
  add_columns(values.edges, /*ports=*/false, /*at_edges=*/true, columns);
  add_columns(values.nodes, /*ports=*/true, /*at_edges=*/true, columns);
  summarise(values, values.graph ? values.graph->num_edges() : 0, columns);
  return columns;
}

std::vector<Coefficient> coefficients(const Solution& solution) {
  const Values values = without_noise(solution);
  std::vector<Coefficient> means;
  for (const auto& [quantity, numbers] : values.globals) {
    for (std::size_t k = 0; quantity.kind == Quantity::Kind::variable && k < numbers.size() &&
                            means.size() < max_coefficients;
         ++k) {
      means.push_back({entry_name(quantity, k), numbers[k]});
    }
  }
  for (Column& column : node_columns(values).list) {
    if (column.kind == Quantity::Kind::variable && means.size() < max_coefficients) {
      means.push_back({std::move(column.name), column.mean});
    }
  }
  return means;
}

}  // namespace netprox::report
