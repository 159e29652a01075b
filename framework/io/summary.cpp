#include "framework/io/summary.hpp"

#include <fmt/format.h>

#include <cmath>

#include "framework/io/noise.hpp"
#include "framework/io/text.hpp"
#include "framework/io/value_lists.hpp"

namespace netprox {
namespace {

void write_line(Writer& out, std::string_view name, std::string_view text) {
  out << fmt::format("{:<11}{}\n", name, text);
}

std::string describe_traffic(const Traffic& traffic, int ranks) {
  return fmt::format("{}, {} among {} (neighbours: {}, {})",
                     counted(traffic.neighbour_messages + traffic.collective_messages, "message"),
                     counted(traffic.neighbour_bytes + traffic.collective_bytes, "byte"),
                     counted(ranks, "rank"), counted(traffic.neighbour_messages, "message"),
                     counted(traffic.neighbour_bytes, "byte"));
}

bool has_answer(Status status) {
  return status != Status::infeasible && status != Status::unbounded &&
         status != Status::numerical_error;
}

}  // namespace

std::string describe_network(const Graph& graph) {
  std::string text = counted(graph.num_nodes(), "node") + ", " + counted(graph.num_edges(), "edge");
  if (const std::size_t components = graph.num_components(); components > 1) {
    text += fmt::format(", in {} components that do not affect each other", components);
  }
  return text;
}

void write_summary(Writer& out, const Outcome& outcome) {
  const Solution& solution = outcome.solution;
  write_line(out, "status", to_string(solution.status));
  write_line(
      out, "objective",
      solution.objective ? fmt::format("{:.7g}", without_noise(*solution.objective)) : "none");
  write_line(out, "violation",
             outcome.has_values && !std::isnan(solution.violation)
                 ? fmt::format("{:.2g}", without_noise(solution.violation))
                 : "none");
  write_line(out, "rounds", std::to_string(solution.rounds));
  write_line(out, "time",
             fmt::format("{} to compile, {} to solve", duration(outcome.compile_seconds),
                         duration(solution.seconds)));
  if (outcome.has_values) {
    write_line(out, "network", describe_network(*solution.values.graph));
  }
  if (solution.is_merged) {
    write_line(out, "merged", merged_text);
  }
  if (outcome.has_values && outcome.ranks > 1) {
    write_line(out, "traffic", describe_traffic(solution.traffic, outcome.ranks));
  }
  if (!solution.message.empty()) {
    out << '\n';
    for (const std::string& line : split(solution.message, '\n')) {
      out << printable(line) << '\n';
    }
  }
  if (outcome.only_rank || !outcome.has_values || !has_answer(solution.status)) {
    return;
  }
  if (solution.status != Status::solved) {
    out << "\nThe values so far, which may be far from the answer:\n";
  }
  write_value_lists(out, without_noise(solution));
}

}  // namespace netprox
