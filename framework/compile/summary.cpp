#include "framework/compile/summary.hpp"

#include <cmath>
#include <set>
#include <utility>

#include "framework/blocks/plugin_call.hpp"
#include "framework/model/affine.hpp"
#include "framework/model/made_up.hpp"
#include "framework/model/source_bytes.hpp"

namespace netprox {

void Summary::add(const Plan& plan, const Places& places) {
  if (places.reach == Reach::replica) {
    return;
  }
  for (const Variable& variable : plan.shape.variables) {
    if (variable.owner == Variable::Owner::self) {
      unknowns_ += places.count() * plan.shape.entries(variable);
    }
  }
  if (places.are_edges && program_.merged.empty()) {
    add_crossings(plan, places.count());
  }
  std::set<RuleKey> rules;  // a line may become several terms that go by one rule
  for (std::size_t t = 0; t < plan.shape.terms.size(); ++t) {
    const Source& source = plan.shape.terms[t].source;
    rules.emplace(source.line, source.column, source.file, source.text, places.are_edges,
                  (source.note.empty() ? "" : source.note + "; ") + plan.term_rules[t]);
  }
  for (const RuleKey& rule : rules) {
    counts_[rule] += places.count();
  }
  for (const Term& term : plan.written_terms) {
    check_constant_rows(term, places);
  }
}

void Summary::add_crossings(const Plan& plan, std::size_t edges) {
  std::vector<std::size_t> copied(plan.shape.variables.size());
  for (const Group& group : plan.groups) {
    for (const Segment& segment : group.segments) {
      copied[plan.cells[segment.cell].variable] += segment.size;
    }
  }
  std::set<std::pair<std::string, std::size_t>> crossings;
  for (std::size_t v = 0; v < copied.size(); ++v) {
    if (const Variable& variable = plan.shape.variables[v];
        copied[v] > 0 && variable.owner != Variable::Owner::self) {
      crossings.emplace(spoken(variable.name), copied[v]);
    }
  }
  for (const auto& crossing : crossings) {
    crossings_[crossing] += edges;
  }
}

/// Keeps the first in the order of nodes, then edges.
void Summary::contradict(Contradiction found) {
  std::optional<Contradiction>& first = program_.contradiction;
  if (!first || std::pair(found.at_edge, found.place) < std::pair(first->at_edge, first->place)) {
    first = std::move(found);
  }
}

/// Those of an equality, and of a function none of whose rows has a variable.
void Summary::check_constant_rows(const Term& term, const Places& places) {
  // Constants that were meant to be equal may differ by their rounding.
  constexpr double negligible = 1e-10;
  const Affine& map = term.map;
  const bool is_equality = term.kind == Term::Kind::equality;
  if (!is_equality && !(term.kind == Term::Kind::function && map.columns.empty())) {
    return;
  }
  std::vector<Index> rows = index_range(0, map.rows());
  std::erase_if(rows, [&](Index r) { return !row_columns(map, r).empty(); });
  std::vector<double> nearest(map.rows());
  for (std::size_t m = 0; !rows.empty() && m < places.count(); ++m) {
    const double* offset = map.offset.of(m);
    if (!is_equality) {
      double value = 0;
      PluginCall(term, {m, 1}).value(offset, &value);
      if (std::isfinite(value)) {
        continue;
      }
      nearest_in_domain(term, m, offset, nearest.data());
    }
    const auto excess = [&](Index r) { return offset[r] - nearest[r]; };
    const Index worst = std::ranges::max(rows, {}, [&](Index r) { return std::abs(excess(r)); });
    if (!is_equality || std::abs(excess(worst)) > negligible) {
      contradict({places.are_edges, (*places.members)[m], term.source, worst, excess(worst)});
    }
  }
}

void Summary::finish(Transport& transport) {
  std::size_t slots = 0;
  for (const Batch<SlotField>& batch : program_.first_half) {
    slots += batch.places.reach == Reach::replica ? 0 : batch.places.count() * batch.entries;
  }

  ByteWriter own;
  own << unknowns_ << slots << program_.contradiction.has_value();
  if (const auto& found = program_.contradiction) {
    own << found->at_edge << found->place << found->source << found->row << found->excess;
  }
  own << crossings_.size();
  for (const auto& [crossing, edges] : std::exchange(crossings_, {})) {
    own << crossing.first << crossing.second << edges;
  }
  for (const auto& [key, count] : counts_) {
    std::apply([&](const auto&... parts) { (own << ... << parts); }, key);
    own << count;
  }
  counts_.clear();
  Description& description = program_.description;
  description.is_merged = !program_.merged.empty();
  for (const Basis& basis : program_.bases) {
    std::ranges::transform(basis.variables, std::back_inserter(description.whitened.emplace_back()),
                           spoken);
  }
  for (const std::string& bytes : transport.all_gather(own.bytes())) {
    ByteReader reader(bytes);
    description.unknowns += reader.read<std::size_t>();
    description.slots += reader.read<std::size_t>();
    if (reader.read<bool>()) {
      Contradiction found;
      reader >> found.at_edge >> found.place >> found.source >> found.row >> found.excess;
      contradict(std::move(found));
    }
    for (auto count = reader.read<std::size_t>(); count > 0; --count) {
      std::pair<std::string, std::size_t> crossing;
      reader >> crossing.first >> crossing.second;
      crossings_[crossing] += reader.read<std::size_t>();
    }
    while (!reader.at_end()) {
      RuleKey key;
      std::apply([&](auto&... parts) { (reader >> ... >> parts); }, key);
      counts_[key] += reader.read<std::size_t>();
    }
  }
  for (const auto& [key, count] : counts_) {
    const auto& [line, column, file, text, at_edges, rule] = key;
    description.rules.push_back({{file, line, column, text}, at_edges, count, rule});
  }
  for (const auto& [crossing, edges] : crossings_) {
    description.crossings.push_back({crossing.first, crossing.second, edges});
  }
}

}  // namespace netprox
