// A certificate of the rewritten problem, in the user's own constraints and variables. The ties
// only pass multipliers and moves from one copy to another, so they drop out.

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "framework/model/affine.hpp"
#include "framework/model/made_up.hpp"
#include "framework/model/source_bytes.hpp"
#include "framework/rewrite/editing.hpp"
#include "framework/rewrite/recovery.hpp"

namespace netprox {
namespace {

/// The edge's variable that this port has taken the place of, if it has.
const std::string* replaced_by(const Certificate::Move& port, const Recovery& recovery) {
  const Index edge = *port.port_of_edge;
  const auto end = recovery.graph->edges()[edge].from == port.place ? Variable::Owner::from
                                                                    : Variable::Owner::to;
  for (const Report& report : recovery.variables) {
    for (const Formula& formula : report.formulas) {
      const Variable& input = formula.shape.variables.front();
      if (input.owner == end && input.name == port.variable &&
          std::ranges::binary_search(formula.shape.members, edge)) {
        return &report.name;
      }
    }
  }
  return nullptr;
}

/// A substituted entry moves with the others. The first node's copies stand for them.
void add_substituted_moves(const Recovery& recovery, Evidence& evidence) {
  std::map<std::string, std::size_t> firsts;
  std::size_t size = 0;
  for (const Variable& variable : recovery.network.variables) {
    firsts[copy_of(variable, variable.owner).name] = std::exchange(size, size + variable.size);
  }
  const auto entry_of_move = [&](const Certificate::Move& move) {
    const auto first = firsts.find(move.variable);
    return first != firsts.end() && move.place == 0 ? first->second + move.entry : size;
  };
  std::vector<Certificate::Move>& moves = evidence.certificate.direction;
  std::vector<double> rates(size + 1);
  for (const Certificate::Move& move : moves) {
    rates[entry_of_move(move)] = move.rate;
  }
  for (const Substitution& substitution : recovery.substituted.entries) {
    std::erase_if(moves,
                  [&](const auto& move) { return entry_of_move(move) == substitution.entry; });
    std::erase_if(evidence.mentions, [&](const Evidence::Mention& mention) {
      const auto* move = std::get_if<Certificate::Move>(&mention.item);
      return move != nullptr && entry_of_move(*move) == substitution.entry;
    });
    if (const double rate = rates[substitution.entry] = substitution.change(rates); rate != 0) {
      const auto [variable, entry] = variable_at(recovery.network, substitution.entry);
      moves.push_back(
          {false, 0, copy_of(*variable, variable->owner).name, std::nullopt, entry, rate});
      evidence.mentions.push_back(
          {std::ranges::max(evidence.mentions, {}, &Evidence::Mention::weight).weight, moves.back(),
           variable->size == 1});
    }
  }
}

// These return whether the item is the user's.

bool restate(Certificate::Move& move, const Recovery& recovery) {
  if (const auto copy = recovery.copied.find(move.variable); copy != recovery.copied.end()) {
    move.variable = copy->second;
    move.of_network = true;
    return move.place == 0 && !is_made_up(move.variable);
  }
  if (const std::string* name = move.port_of_edge ? replaced_by(move, recovery) : nullptr) {
    move = {true, *move.port_of_edge, *name, std::nullopt, move.entry, move.rate};
  }
  return !is_made_up(move.variable);
}

bool restate(Certificate::Row& row, const Recovery& /*recovery*/) {
  return row.source.scope != Source::Scope::link;
}

template <typename Item, typename Restate>
void keep_restated(std::vector<Item>& items, const Restate& restate_item) {
  std::vector<Item> kept;
  for (Item& item : items) {
    if (restate_item(item)) {
      kept.push_back(std::move(item));
    }
  }
  items = std::move(kept);
}

/// The multiplier of a row of the network is the sum of its shares'. Rank 0 keeps it.
void join_shares(std::vector<Certificate::Row>& rows, Transport& transport) {
  std::map<std::tuple<int, int, std::string, std::size_t>, Certificate::Row> joined;
  const auto add = [&](const Source& source, std::size_t row, double multiplier) {
    joined
        .try_emplace({source.line, source.column, source.text, row},
                     Certificate::Row{false, 0, source, row, 0})
        .first->second.multiplier += multiplier;
  };
  std::erase_if(rows, [&](const Certificate::Row& row) {
    const bool is_share = row.source.scope == Source::Scope::network;
    if (is_share) {
      add(row.source, row.row, row.multiplier);
    }
    return is_share;
  });
  ByteWriter out;
  for (const auto& [key, row] : std::exchange(joined, {})) {
    out << row.source << row.row << row.multiplier;
  }
  for (const std::string& bytes : transport.gather(out.bytes())) {
    for (ByteReader in(bytes); !in.at_end();) {
      Certificate::Row row;
      in >> row.source >> row.row >> row.multiplier;
      add(row.source, row.row, row.multiplier);
    }
  }
  for (auto& [key, row] : joined) {
    rows.push_back(std::move(row));
  }
}

}  // namespace

void Recovery::translate(Evidence& evidence, Transport& transport) const {
  if (!is_needed) {
    return;
  }
  add_substituted_moves(*this, evidence);
  const auto restate_item = [&](auto& item) { return restate(item, *this); };
  keep_restated(evidence.certificate.rows, restate_item);
  keep_restated(evidence.certificate.direction, restate_item);
  keep_restated(evidence.mentions,
                [&](Evidence::Mention& mention) { return std::visit(restate_item, mention.item); });
  join_shares(evidence.certificate.rows, transport);
}

}  // namespace netprox
