#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "framework/io/noise.hpp"
#include "run/report/chart.hpp"
#include "run/report/columns.hpp"
#include "run/report/html.hpp"
#include "run/report/picture.hpp"
#include "run/report/report.hpp"

namespace netprox::report {
namespace {

constexpr std::size_t max_listed_places = 200;
constexpr std::size_t max_listed_columns = 24;

/// A run that was stopped with no values has none.
bool has_network(const Solution& solution) {
  return solution.values.graph && solution.values.graph->num_nodes() > 0;
}

std::string headline(const Solution& solution) {
  std::vector<Setting> figures{
      {"objective", solution.objective ? number(without_noise(*solution.objective), 8) : "none"},
      {"violation", !has_network(solution) || std::isnan(solution.violation)
                        ? "none"
                        : number(without_noise(solution.violation), 2)},
      {"rounds", whole_number(solution.rounds)},
      {"time", duration(solution.seconds)}};
  if (const auto& graph = solution.values.graph; has_network(solution)) {
    figures.push_back({"nodes", whole_number(graph->num_nodes())});
    figures.push_back({"edges", whole_number(graph->num_edges())});
  }
  return tiles(figures);
}

std::string convergence(const SolveInput& input) {
  Chart chart;
  chart.x_label = "round";
  chart.log_y = true;
  chart.goal = input.tol > 0 ? std::optional(input.tol) : std::nullopt;
  chart.series = {{"primal residual", {}},
                  {"dual residual", {}},
                  {"gap", {}},
                  {"error against the reference", {}}};
  for (const HistoryPoint& point : input.history) {
    const auto round = static_cast<double>(point.rounds);
    chart.series[0].points.push_back({round, point.residuals.primal});
    chart.series[1].points.push_back({round, point.residuals.dual});
    chart.series[2].points.push_back({round, point.residuals.gap});
    if (point.reference_error) {
      chart.series[3].points.push_back({round, *point.reference_error});
    }
  }
  return draw(std::move(chart));
}

std::string kind_of(const Column& column) {
  if (column.kind == Quantity::Kind::port) {
    return "port, at the first end";
  }
  return fmt::format("{} {}", column.at_edges ? "edge" : "node", word_for(column.kind));
}

std::string ranges(const Columns& of_nodes, const Columns& of_edges) {
  Table table{{"name", "kind", "places", "least", "mean", "greatest"}, {}};
  for (const Columns* columns : {&of_nodes, &of_edges}) {
    for (const Column& column : columns->list) {
      table.html_rows.push_back({escaped(column.name), kind_of(column), whole_number(column.count),
                                 number(column.low), number(column.mean), number(column.high)});
    }
  }
  const bool is_cut = of_nodes.is_cut || of_edges.is_cut;
  return table.html() +
         note(is_cut ? "Long vectors are cut short; solution.json has them whole." : "");
}

std::string network_values(const std::vector<Global>& globals) {
  Table table{{"name", "kind", "value"}, {}};
  bool is_cut = false;
  for (const auto& [quantity, numbers] : globals) {
    is_cut = is_cut || numbers.size() > max_listed_places;
    for (std::size_t k = 0; k < std::min(numbers.size(), max_listed_places); ++k) {
      table.html_rows.push_back({escaped(entry_name(quantity, k)),
                                 std::string(word_for(quantity.kind)),
                                 std::isnan(numbers[k]) ? "" : number(numbers[k])});
    }
  }
  return table.html() +
         note(is_cut ? "Long vectors are cut short; solution.json has them whole." : "");
}

// A row for each of the first nodes, or edges, that have a value.
std::string listing(const Values& values, const Columns& columns) {
  const Graph& graph = *values.graph;
  const bool at_edges = columns.list.front().at_edges;
  const std::span shown(columns.list.data(), std::min(columns.list.size(), max_listed_columns));
  Table table{{at_edges ? "edge" : "node"}, {}};
  for (const Column& column : shown) {
    table.headings.push_back(column.name);
  }
  const std::size_t num_places = at_edges ? graph.num_edges() : graph.num_nodes();
  Index place = 0;
  for (; place < num_places && table.html_rows.size() < max_listed_places; ++place) {
    if (std::ranges::none_of(shown,
                             [&](const Column& c) { return c.at(values, place).has_value(); })) {
      continue;
    }
    auto& row = table.html_rows.emplace_back();
    row.push_back(escaped(at_edges ? graph.id(graph.edges()[place].from) + " → " +
                                         graph.id(graph.edges()[place].to)
                                   : graph.id(place)));
    for (const Column& column : shown) {
      const auto value = column.at(values, place);
      row.push_back(value ? number(*value) : "");
    }
  }
  const bool is_cut = place < num_places || shown.size() < columns.list.size();
  return section(at_edges ? "Edges" : "Nodes",
                 table.html() + note(is_cut ? "Only the first rows and columns are shown." : ""));
}

}  // namespace

std::string solve_page(const Solution& solution, const SolveInput& input) {
  const Values values = without_noise(solution);
  const Columns of_nodes = node_columns(values);
  const Columns of_edges = edge_columns(values);

  std::string body = headline(solution);
  if (!solution.message.empty()) {
    body += section("How the run ended",
                    fmt::format(R"(<p class="message">{}</p>)", escaped(solution.message)));
  }
  body += R"(<div class="pair">)" + section("Convergence", convergence(input));
  if (has_network(solution)) {
    body += section("Network", picture(values, input.positions, of_nodes, of_edges));
  }
  body += "</div>";
  if (!values.globals.empty()) {
    body += section(solution.status == Status::solved ? "The whole network"
                                                      : "The whole network (not a solution)",
                    network_values(values.globals));
  }
  if (!of_nodes.list.empty() || !of_edges.list.empty()) {
    body += section(solution.status == Status::solved ? "Values" : "Last values (not a solution)",
                    ranges(of_nodes, of_edges));
  }
  for (const Columns* columns : {&of_nodes, &of_edges}) {
    body += columns->list.empty() ? "" : listing(values, *columns);
  }

  if (!values.globals.empty() || !of_nodes.list.empty() || !of_edges.list.empty()) {
    body += note("Noise around zero is shown as 0; solution.json has every number exactly.");
  }

  std::string settings;
  for (const Setting& setting : input.settings) {
    settings +=
        fmt::format("{}{} = {}", settings.empty() ? "" : "  ·  ", setting.name, setting.value);
  }
  return page(input.title, status_badge(to_string(solution.status)) + note(settings), body);
}

}  // namespace netprox::report
