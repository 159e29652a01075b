#include "framework/compile/summary.hpp"

#include <fmt/core.h>

#include <cmath>

#include "framework/blocks/plugin_call.hpp"
#include "framework/model/bytes.hpp"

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
  for (std::size_t t = 0; t < plan.shape.terms.size(); ++t) {
    const Source& source = plan.shape.terms[t].source;
    counts_[{source.line, source.column, source.file, source.text, places.are_edges,
             plan.term_rules[t]}] += places.count();
  }
  check_constant_terms(plan, places);
}

/// Keeps the first in the order of nodes, then edges.
void Summary::contradict(const Places& places, std::size_t member, const std::string& what) {
  const std::pair place(places.are_edges, (*places.members)[member]);
  if (contradictions_.empty() || place < contradictions_.begin()->first) {
    contradictions_ = {
        {place, fmt::format("at {}, {}", program_.place_name(places, member), what)}};
  }
}

void Summary::check_constant_terms(const Plan& plan, const Places& places) {
  // Constants that were meant to be equal may differ by their rounding.
  constexpr double negligible = 1e-10;
  for (const Affine& rows : plan.constant_equalities) {
    for (std::size_t m = 0; m < places.count(); ++m) {
      const double* offset = rows.offset.of(m);
      if (std::any_of(offset, offset + rows.rows(),
                      [](double b) { return std::abs(b) > negligible; })) {
        contradict(places, m, "the two sides of an equality are constants that differ");
      }
    }
  }
  for (const Term& term : plan.shape.terms) {
    const bool is_constant = term.kind == Term::Kind::function && term.map.columns.empty();
    for (std::size_t m = 0; is_constant && m < places.count(); ++m) {
      double value = 0;
      PluginCall(term, {m, 1}).value(term.map.offset.of(m), &value);
      if (!std::isfinite(value)) {
        contradict(places, m,
                   fmt::format("{} (line {}) has no variable and does not hold", term.source.text,
                               term.source.line));
      }
    }
  }
}

template <typename Field>
void Summary::check_equalities(const std::vector<Batch<Field>>& half) {
  for (const Batch<Field>& batch : half) {
    for (std::size_t m = 0; m < batch.places.count(); ++m) {
      if (batch.block->is_inconsistent(m)) {
        contradict(batch.places, m, "the equalities contradict one another");
        break;
      }
    }
  }
}

void Summary::finish(Transport& transport) {
  check_equalities(program_.first_half);
  check_equalities(program_.second_half);
  std::size_t slots = 0;
  for (const Batch<SlotField>& batch : program_.first_half) {
    slots += batch.places.reach == Reach::replica ? 0 : batch.places.count() * batch.entries;
  }

  ByteWriter own;
  own << unknowns_ << slots << contradictions_.size();
  for (const auto& [place, text] : contradictions_) {
    own << place.first << place.second << text;
  }
  for (const auto& [key, count] : counts_) {
    std::apply([&](const auto&... parts) { (own << ... << parts); }, key);
    own << count;
  }
  counts_.clear();
  Description& description = program_.description;
  for (const std::string& bytes : transport.all_gather(own.bytes())) {
    ByteReader reader(bytes);
    description.unknowns += reader.read<std::size_t>();
    description.slots += reader.read<std::size_t>();
    if (reader.read<std::size_t>() > 0) {
      std::pair<bool, Index> place;
      reader >> place.first >> place.second;
      reader >> contradictions_[place];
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
  if (!contradictions_.empty()) {
    program_.contradiction = contradictions_.begin()->second;
  }
}

}  // namespace netprox
