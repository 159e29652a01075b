#include "framework/runtime/output/explanation.hpp"

#include <fmt/format.h>

#include <map>

#include "framework/model/bytes.hpp"

namespace netprox {
namespace {

constexpr std::size_t most_named = 6;

const char* advice_for(const Options& options, const Symptoms& symptoms) {
  if (options.tol == 0) {
    return "at tolerance 0 only a limit ends a run";
  }
  if (options.method == Method::plain) {
    return "try the method auto, which needs no step and can tell an infeasible or unbounded "
           "problem, or raise the limit";
  }
  if (symptoms.duals_grow && !symptoms.is_feasible) {
    return "the multipliers keep growing, but no conflict was proved; the constraints may conflict "
           "or barely meet; check them, or raise the limit";
  }
  if (symptoms.values_grow) {
    return "the values keep growing, but no direction was found in which the cost falls without "
           "end; the answer may be far away, or there may be no minimum; add a bound or a penalty, "
           "or raise the limit";
  }
  if (symptoms.norms_pass) {
    return "those are within it, but some row, entry or cost is not; raise the limit, or loosen "
           "the tolerance";
  }
  return "raise the limit, or loosen the tolerance";
}

std::string name_place(const Graph& graph, bool is_edge, Index place) {
  return is_edge ? graph.edge_name(place) : graph.node_name(place);
}

/// The heaviest first, each text once. Returns how many different ones there were.
std::size_t keep_heaviest(std::vector<Evidence::Mention>& mentions) {
  std::map<std::string, double> weights;
  for (const auto& [weight, text] : mentions) {
    // In single precision, weights that differ by rounding alone stay in the order of their texts.
    weights[text] = std::max<double>(weights[text], static_cast<float>(weight));
  }
  mentions.clear();
  for (const auto& [text, weight] : weights) {
    mentions.push_back({weight, text});
  }
  std::ranges::stable_sort(mentions, std::greater<>(), &Evidence::Mention::weight);
  mentions.resize(std::min(mentions.size(), most_named));
  return weights.size();
}

}  // namespace

std::string name_row(const Graph& graph, bool at_edge, Index place, const Source& source,
                     std::optional<std::size_t> row) {
  return fmt::format("at {}, {}{}{}", name_place(graph, at_edge, place),
                     row ? fmt::format("row {} of ", *row + 1) : "",
                     source.text.empty() ? "a constraint" : source.text,
                     source.line > 0 ? fmt::format(" (line {})", source.line) : "");
}

std::string name_move(const Graph& graph, const Certificate::Move& move, std::size_t size) {
  return fmt::format("at {}, {}{}{} {} by {:.3g}", name_place(graph, move.at_edge, move.place),
                     move.variable, size > 1 ? fmt::format("[{}]", move.entry + 1) : "",
                     move.port_of_edge ? " on " + graph.edge_name(*move.port_of_edge) : "",
                     move.rate > 0 ? "rises" : "falls", std::abs(move.rate));
}

Evidence evidence_of_contradiction(const Program& program) {
  const auto& [at_edge, place, source, row, excess] = *program.contradiction;
  Evidence evidence;
  evidence.certificate.margin = std::abs(excess);
  if (program.holds_node[at_edge ? program.graph->edges()[place].from : place]) {
    evidence.certificate.rows.push_back({at_edge, place, source, row, std::copysign(1.0, excess)});
    evidence.mentions.push_back({1, name_row(*program.graph, at_edge, place, source, std::nullopt) +
                                        ", which has no variable and does not hold"});
  }
  return evidence;
}

std::string explain_verdict(Status status, std::vector<Evidence::Mention> mentions,
                            Transport& transport) {
  ByteWriter own;
  own << keep_heaviest(mentions);
  for (const auto& [weight, text] : mentions) {
    own << weight << text;
  }
  mentions.clear();
  std::size_t count = 0;
  for (const std::string& bytes : transport.all_gather(own.bytes())) {
    ByteReader reader(bytes);
    count += reader.read<std::size_t>();
    while (!reader.at_end()) {
      mentions.push_back({reader.read<double>(), reader.read<std::string>()});
    }
  }
  keep_heaviest(mentions);
  std::string message =
      status == Status::infeasible
          ? "no point meets all the constraints; these conflict:"
          : "the cost falls without end, so a bound or a cost may be missing; it does as";
  for (const auto& [weight, text] : mentions) {
    message += "\n  " + text;
  }
  if (count > mentions.size()) {
    message += fmt::format("\n  and {} more, in the JSON's certificate", count - mentions.size());
  }
  return message;
}

std::string explain_early_end(const Solution& solution, const Options& options,
                              const Symptoms& symptoms) {
  const Residuals& residuals = solution.residuals;
  const std::string progress = fmt::format(
      "stopped after {} rounds with relative residuals of {:.1e} (primal) and {:.1e} (dual), "
      "against a tolerance of {:g}",
      solution.rounds, residuals.primal, residuals.dual, options.tol);
  return solution.status == Status::interrupted ? progress
                                                : progress + "; " + advice_for(options, symptoms);
}

}  // namespace netprox
