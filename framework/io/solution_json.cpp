#include "framework/io/solution_json.hpp"

#include <cmath>
#include <map>
#include <utility>

#include "framework/io/certificate_json.hpp"
#include "framework/io/parts.hpp"
#include "framework/io/text.hpp"

namespace netprox {
namespace {

void write_number(Writer& out, std::optional<double> number) {
  if (number && std::isfinite(*number)) {
    out << *number;
  } else {
    out << "null";
  }
}

void write_field(Writer& out, std::string_view before, std::optional<double> number) {
  write_number(out << before, number);
}

/// Writes `"name":[...]` for each quantity that it is called with, and the commas between.
class Members {
 public:
  explicit Members(Writer& out) : out_(out) {}

  void operator()(const Quantity& quantity, std::span<const double> entries) {
    write_json_string(out_ << std::exchange(separator_, ","), quantity.name);
    out_ << ':';
    if (quantity.is_keyed) {
      out_ << '{';
      for (std::size_t k = 0; k < entries.size(); ++k) {
        write_json_string(out_ << (k > 0 ? "," : ""), quantity.labels[k]);
        write_field(out_, ":", entries[k]);
      }
      out_ << '}';
      return;
    }
    if (quantity.cols == 0) {
      write_list(entries);
      return;
    }
    out_ << '[';
    for (std::size_t first = 0; first < entries.size(); first += quantity.cols) {
      out_ << (first > 0 ? "," : "");
      write_list(entries.subspan(first, quantity.cols));
    }
    out_ << ']';
  }

 private:
  void write_list(std::span<const double> entries) {
    out_ << '[';
    for (std::size_t k = 0; k < entries.size(); ++k) {
      if (k > 0) {
        out_ << ',';
      }
      write_number(out_, entries[k]);
    }
    out_ << ']';
  }

  Writer& out_;
  std::string_view separator_;
};

/// Each id as a JSON string, spelt once: its edges repeat it.
class JsonIds {
 public:
  explicit JsonIds(const Graph& graph) {
    starts_.reserve(graph.num_nodes() + 1);
    for (Index node = 0; node < graph.num_nodes(); ++node) {
      append_json_string(text_, graph.id(node));
      starts_.push_back(text_.size());
    }
  }

  std::string_view operator[](Index node) const {
    return {text_.data() + starts_[node], starts_[node + 1] - starts_[node]};
  }

 private:
  std::string text_;
  std::vector<std::size_t> starts_{0};
};

void write_figures(Writer& out, const Outcome& outcome) {
  const Solution& solution = outcome.solution;
  out << "\"format_version\":" << solution_format_version;
  out << ",\n\"status\":\"" << to_string(solution.status) << "\",\n\"message\":";
  write_json_string(out, solution.message);
  out << ",\n\"warnings\":[";
  for (const std::string& warning : solution.warnings) {
    write_json_string(out << (&warning == solution.warnings.data() ? "" : ","), warning);
  }
  out << ']';
  write_field(out, ",\n\"objective\":", solution.objective);
  write_field(out, ",\n\"violation\":", solution.violation);
  out << ",\n\"rounds\":" << solution.rounds << ",\n\"network_sums\":" << solution.network_sums;
  out << ",\n\"merged\":" << (solution.is_merged ? "true" : "false");
  write_field(out, ",\n\"residuals\":{\"primal\":", solution.residuals.primal);
  write_field(out, ",\"dual\":", solution.residuals.dual);
  write_field(out, ",\"gap\":", solution.residuals.gap);
  write_field(out, "},\n\"seconds\":{\"compile\":", outcome.compile_seconds);
  write_field(out, ",\"solve\":", solution.seconds);
  out << "},\n\"ranks\":" << outcome.ranks;
  if (outcome.only_rank) {
    out << ",\n\"rank\":" << *outcome.only_rank;
  }
}

/// JSON has no infinity, so it is spelt as `--set` takes it.
void write_setting(Writer& out, double number) {
  if (std::isinf(number)) {
    out << (number > 0 ? R"("inf")" : R"("-inf")");
  } else {
    out << number;
  }
}

void write_setting(Writer& out, const std::string& text) { write_json_string(out, text); }

void write_setting(Writer& out, const std::vector<double>& numbers) {
  out << '[';
  for (const double& number : numbers) {
    write_setting(out << (&number == numbers.data() ? "" : ","), number);
  }
  out << ']';
}

void write_options(Writer& out, const Options& options) {
  out << R"({"method":")" << (options.method == Method::plain ? "plain" : "auto");
  write_field(out, R"(","tol":)", options.tol);
  out << R"(,"max_rounds":)" << options.max_rounds;
  write_field(out, R"(,"time_limit":)", options.time_limit);
  write_field(out, R"(,"step":)", options.step);
  write_field(out, R"(,"relax":)", options.relax);
  out << R"(,"scaling":")" << name_of(options.scaling) << R"(","merge":")" << name_of(options.merge)
      << R"(","lift_all":)" << (options.lift_all ? "true}" : "false}");
}

void write_origin(Writer& out, const Origin& origin) {
  write_json_string(out << "\"version\":", origin.version);
  write_json_string(out << ",\n\"file\":", origin.file);
  out << ",\n\"params\":{";
  for (const Param& param : origin.params) {
    write_json_string(out << (&param == origin.params.data() ? "" : ","), param.name);
    std::visit([&](const auto& value) { write_setting(out << ':', value); }, param.value);
  }
  out << "},\n\"options\":";
  if (origin.options) {
    write_options(out, *origin.options);
  } else {
    out << "null";
  }
  out << ",\n\"components\":" << (origin.components ? std::to_string(*origin.components) : "null");
}

void write_traffic(Writer& out, const Traffic& traffic) {
  out << "\"traffic\":{\"messages\":" << traffic.neighbour_messages + traffic.collective_messages
      << ",\"bytes\":" << traffic.neighbour_bytes + traffic.collective_bytes
      << ",\"neighbour_messages\":" << traffic.neighbour_messages
      << ",\"neighbour_bytes\":" << traffic.neighbour_bytes
      << ",\"collective_messages\":" << traffic.collective_messages
      << ",\"collective_bytes\":" << traffic.collective_bytes << '}';
}

/// The labels of each name, or null where they differ from place to place.
std::map<std::string_view, const std::vector<std::string>*> common_labels(const Values& values) {
  std::map<std::string_view, const std::vector<std::string>*> labels;
  const auto note = [&](const Quantity& quantity) {
    auto& known = labels.try_emplace(quantity.name, &quantity.labels).first->second;
    if (known != nullptr && *known != quantity.labels) {
      known = nullptr;
    }
  };
  for (const Records* records : {&values.nodes, &values.edges}) {
    for (const std::vector<Quantity>& layout : records->layouts) {
      std::ranges::for_each(layout, note);
    }
  }
  std::ranges::for_each(values.globals, note, &Global::quantity);
  return labels;
}

void write_labels(Writer& out, const Values& values) {
  out << "\"labels\":{";
  std::string_view separator;
  for (const auto& [name, labels] : common_labels(values)) {
    if (labels == nullptr || labels->empty()) {
      continue;
    }
    write_json_string(out << std::exchange(separator, ","), name);
    std::string_view before = ":[";
    for (const std::string& label : *labels) {
      write_json_string(out << std::exchange(before, ","), label);
    }
    out << ']';
  }
  out << '}';
}

void write_globals(Writer& out, const Values& values, bool reports) {
  Members members(out << (reports ? "\"reports\":{" : "\"globals\":{"));
  for (const auto& [quantity, numbers] : values.globals) {
    if ((quantity.kind == Quantity::Kind::report) == reports) {
      members(quantity, numbers);
    }
  }
  out << '}';
}

void write_nodes(Writer& out, const Values& values, const JsonIds& ids) {
  out << "\"nodes\":{";
  std::string_view separator = "\n";
  for (Index node = 0; node < values.graph->num_nodes(); ++node) {
    if (values.nodes.holds(node)) {
      out << std::exchange(separator, ",\n") << ids[node];
      for_each_value(values.nodes, node, Members(out << ":{"));
      out << '}';
    }
  }
  out << '}';
}

void write_edges(Writer& out, const Values& values, const JsonIds& ids, bool only_some) {
  const Graph& graph = *values.graph;
  const bool are_bare = !edges_have_values(values);
  out << "\"edges\":[";
  std::string_view separator = "\n{";
  for (Index edge = 0; edge < graph.num_edges(); ++edge) {
    if (only_some && !touches(values, edge)) {
      continue;
    }
    out << std::exchange(separator, ",\n{");
    if (only_some) {
      out << "\"edge\":" << edge + 1 << ',';
    }
    const Edge ends = graph.edges()[edge];
    out << "\"from\":" << ids[ends.from] << ",\"to\":" << ids[ends.to];
    if (are_bare) {
      out << R"(,"from_ports":{},"to_ports":{},"vars":{}})";
      continue;
    }
    for_each_port(values, ends.from, edge, Members(out << ",\"from_ports\":{"));
    for_each_port(values, ends.to, edge, Members(out << "},\"to_ports\":{"));
    for_each_value(values.edges, edge, Members(out << "},\"vars\":{"));
    out << "}}";
  }
  out << ']';
}

}  // namespace

void write_solution_json(Writer& out, const Outcome& outcome) {
  const Values& values = outcome.solution.values;
  write_figures(out << '{', outcome);
  write_origin(out << ",\n", outcome.origin);
  write_traffic(out << ",\n", outcome.solution.traffic);
  if (const auto& certificate = outcome.solution.certificate) {
    write_certificate_json(out << ",\n\"certificate\":", *certificate, *values.graph);
  }
  write_labels(out << ",\n", values);
  write_globals(out << ",\n", values, false);
  write_globals(out << ",\n", values, true);
  const JsonIds ids(*values.graph);
  write_nodes(out << ",\n", values, ids);
  write_edges(out << ",\n", values, ids, outcome.only_rank.has_value());
  out << "}\n";
}

}  // namespace netprox
