#include "run/description.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "framework/io/summary.hpp"
#include "framework/io/text.hpp"

namespace netprox {
namespace {

void write_disclosure(Writer& out, const Graph& graph, const Disclosure& disclosure) {
  const auto write_lines = [&](std::string_view verb, const std::vector<std::string>& lines) {
    for (const std::string& line : lines) {
      out << "  " << verb << printable(line) << '\n';
    }
  };
  for (const auto& [node, site] : disclosure.sites) {
    out << '\n' << printable(graph.node_name(node)) << '\n';
    write_lines("holds ", site.holds);
    write_lines("sends ", site.sends);
  }
  if (!disclosure.sites.empty()) {
    out << "\nevery site\n  sends its neighbours, in each round, what is listed as crossing\n";
    write_lines("learns ", disclosure.to_all);
    out << "  learns, in each round, a sum over all sites for each shared variable and total\n";
    out << "  learns the results, and the sums over the network by which the run is scaled and "
           "ended\n";
  }
}

void write_texts(Writer& out, const std::vector<std::string>& texts) {
  out << '[';
  for (const std::string& text : texts) {
    write_json_string(out << (&text == texts.data() ? "" : ","), text);
  }
  out << ']';
}

}  // namespace

void write_description(Writer& out, const Graph& graph, const Description& description,
                       const Disclosure& disclosure) {
  out << "network    " << describe_network(graph) << "\nunknowns   " << description.unknowns
      << "\nslots      " << description.slots << '\n';
  if (description.is_merged) {
    out << "merged     " << merged_text << '\n';
  }
  for (const std::vector<std::string>& variables : description.whitened) {
    out << fmt::format("whitened   {}\n", fmt::join(variables, ", "));
  }
  for (const Crossing& crossing : description.crossings) {
    out << fmt::format("{:<11}{}: {} on {}\n",
                       &crossing == description.crossings.data() ? "crossing" : "",
                       printable(crossing.name), counted(crossing.entries, "number"),
                       counted(crossing.edges, "edge"));
  }
  write_disclosure(out, graph, disclosure);
  for (const TermRule& rule : description.rules) {
    out << fmt::format("\n{}:{}:{}: {}\n  at {}: {}\n", printable(rule.source.file),
                       rule.source.line, rule.source.column, printable(rule.source.text),
                       counted(rule.count, rule.at_edges ? "edge" : "node"), rule.rule);
  }
}

void write_description_json(Writer& out, const Graph& graph, const Description& description,
                            const Disclosure& disclosure) {
  out << "{\"format_version\":1,\"nodes\":" << graph.num_nodes()
      << ",\"edges\":" << graph.num_edges() << ",\"components\":" << graph.num_components()
      << ",\"unknowns\":" << description.unknowns << ",\"slots\":" << description.slots
      << ",\"merged\":" << (description.is_merged ? "true" : "false") << ",\"whitened\":[";
  for (const std::vector<std::string>& variables : description.whitened) {
    write_texts(out << (&variables == description.whitened.data() ? "" : ","), variables);
  }
  write_texts(out << "],\"all_learn\":", disclosure.to_all);
  out << ",\"sites\":[";
  for (const auto& [node, site] : disclosure.sites) {
    write_json_string(out << (node == disclosure.sites.begin()->first ? "" : ",") << "{\"node\":",
                      graph.id(node));
    write_texts(out << ",\"holds\":", site.holds);
    write_texts(out << ",\"sends\":", site.sends);
    out << '}';
  }
  out << "],\"crossings\":[";
  for (const Crossing& crossing : description.crossings) {
    write_json_string(out << (&crossing == description.crossings.data() ? "" : ",") << "{\"name\":",
                      crossing.name);
    out << ",\"entries\":" << crossing.entries << ",\"edges\":" << crossing.edges << '}';
  }
  out << "],\"terms\":[";
  std::string_view separator = "\n";
  for (const TermRule& rule : description.rules) {
    write_json_string(out << std::exchange(separator, ",\n") << "{\"file\":", rule.source.file);
    out << ",\"line\":" << rule.source.line << ",\"column\":" << rule.source.column;
    write_json_string(out << ",\"text\":", rule.source.text);
    write_json_string(out << ",\"at\":", rule.at_edges ? "edges" : "nodes");
    write_json_string(out << ",\"count\":" << rule.count << ",\"rule\":", rule.rule);
    out << '}';
  }
  out << "]}\n";
}

}  // namespace netprox
