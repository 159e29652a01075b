#include "framework/runtime/output/explanation.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "framework/support/bytes.hpp"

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

struct Phrase {
  double weight = 0;
  std::string text;
  std::string topic;  ///< the statement or the variable, whatever the place and the row
};

std::string topic_of(const Certificate::Row& row) {
  return fmt::format("{}:{}", row.source.line, row.source.text);
}
std::string topic_of(const Certificate::Move& move) { return move.variable; }

std::string name_place(const Graph& graph, bool of_network, bool is_edge, Index place) {
  if (of_network) {
    return "for the whole network";
  }
  return "at " + (is_edge ? graph.edge_name(place) : graph.node_name(place));
}

std::string name_item(const Graph& graph, const Certificate::Row& row, bool is_whole) {
  const Source& source = row.source;
  return fmt::format(
      "{}, {}{}{}",
      name_place(graph, source.scope == Source::Scope::network, row.at_edge, row.place),
      is_whole ? "" : fmt::format("row {} of ", row.row + 1),
      source.text.empty() ? "a constraint" : source.text,
      source.line > 0 ? fmt::format(" (line {})", source.line) : "");
}

std::string name_item(const Graph& graph, const Certificate::Move& move, bool is_whole) {
  return fmt::format("{}, {}{}{} {} by {:.3g}",
                     name_place(graph, move.of_network, move.at_edge, move.place), move.variable,
                     is_whole ? "" : fmt::format("[{}]", move.entry + 1),
                     move.port_of_edge ? " on " + graph.edge_name(*move.port_of_edge) : "",
                     move.rate > 0 ? "rises" : "falls", std::abs(move.rate));
}

/// Each text once. The topics take turns, the heaviest first, so that one which holds at many
/// places does not crowd out the others. Returns how many different texts there were.
std::size_t keep_heaviest(std::vector<Phrase>& mentions) {
  // In single precision, weights that differ by rounding alone stay in the order of their texts.
  std::ranges::sort(mentions, {}, [](const Phrase& phrase) {
    return std::pair(-static_cast<float>(phrase.weight), std::string_view(phrase.text));
  });
  std::set<std::string_view> seen;
  std::map<std::string_view, std::size_t> turns;
  std::multimap<std::size_t, const Phrase*> by_turn;
  for (const Phrase& phrase : mentions) {
    if (seen.insert(phrase.text).second) {
      by_turn.emplace(turns[phrase.topic]++, &phrase);
    }
  }
  std::vector<Phrase> kept;
  for (auto at = by_turn.begin(); at != by_turn.end() && kept.size() < most_named; ++at) {
    kept.push_back(*at->second);
  }
  mentions = std::move(kept);
  return by_turn.size();
}

}  // namespace

Evidence evidence_of_contradiction(const Program& program) {
  const auto& [at_edge, place, source, row, excess] = *program.contradiction;
  Evidence evidence;
  evidence.certificate.margin = std::abs(excess);
  if (program.holds_node[at_edge ? program.graph->edges()[place].from : place]) {
    evidence.certificate.rows.push_back({at_edge, place, source, row, std::copysign(1.0, excess)});
    evidence.mentions.push_back(
        {1, evidence.certificate.rows.back(), true, ", which has no variable and does not hold"});
  }
  return evidence;
}

std::string explain_verdict(Status status, const Evidence& evidence, const Graph& graph,
                            Transport& transport) {
  std::vector<Phrase> mentions;
  for (const Evidence::Mention& mention : evidence.mentions) {
    const auto name = [&](const auto& item) { return name_item(graph, item, mention.is_whole); };
    const auto topic = [](const auto& item) { return topic_of(item); };
    mentions.push_back({mention.weight, std::visit(name, mention.item) + mention.remark,
                        std::visit(topic, mention.item)});
  }
  ByteWriter own;
  own << keep_heaviest(mentions);
  for (const auto& [weight, text, topic] : mentions) {
    own << weight << text << topic;
  }
  mentions.clear();
  std::size_t count = 0;
  for (const std::string& bytes : transport.all_gather(own.bytes())) {
    ByteReader reader(bytes);
    count += reader.read<std::size_t>();
    while (!reader.at_end()) {
      mentions.push_back(
          {reader.read<double>(), reader.read<std::string>(), reader.read<std::string>()});
    }
  }
  keep_heaviest(mentions);
  std::string message =
      status == Status::infeasible
          ? "no point meets all the constraints; these conflict:"
          : "the cost falls without end, so a bound or a cost may be missing; it does as";
  for (const Phrase& phrase : mentions) {
    message += "\n  " + phrase.text;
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
