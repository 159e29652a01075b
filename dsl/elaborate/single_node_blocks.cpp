#include "dsl/elaborate/single_node_blocks.hpp"

#include <iterator>
#include <utility>

#include "dsl/elaborate/block_run.hpp"
#include "dsl/elaborate/scope/compare.hpp"

namespace netprox::elaborate {
namespace {

/// The id with which the block's condition, and nothing else, compares its node.
std::optional<Id> id_in_condition(const syntax::Statement& block) {
  using Kind = syntax::Expr::Kind;
  if (block.kind != syntax::Statement::Kind::node || !block.expr ||
      block.expr->kind != Kind::relation || block.expr->operands.size() != 2 ||
      block.expr->operands[1].lead.text != "==") {
    return std::nullopt;
  }
  const bool is_node_first = block.expr->operands[0].kind == Kind::name;
  const syntax::Expr& node = block.expr->operands[is_node_first ? 0 : 1];
  const syntax::Expr& id = block.expr->operands[is_node_first ? 1 : 0];
  if (node.kind != Kind::name || block.names.empty() || node.word != block.names[0].text) {
    return std::nullopt;
  }
  if (id.kind == Kind::number && id.number < least_inexact_id) {
    return Id(id.number);
  }
  const bool is_plain_text =
      id.kind == Kind::text && id.word.find_first_of("{}\\") == std::string::npos;
  return is_plain_text ? std::optional(Id(std::string_view(id.word))) : std::nullopt;
}

/// The one node that can meet the condition, where the block needs no other.
std::optional<Index> single_node_of(const syntax::Statement& block,
                                    const Environment& environment) {
  const std::optional<Id> id = id_in_condition(block);
  const auto reaches = [&](const syntax::Statement& statement) {
    return environment.usage.reaching.contains(&statement);
  };
  return id && std::ranges::none_of(block.body, reaches) ? environment.network.find(*id)
                                                         : std::nullopt;
}

/// Moves each of this rank's nodes among the keys into a group of its own there.
void set_apart(std::vector<Group>& groups, std::map<Index, std::vector<Group>>& singles) {
  for (Group& group : std::exchange(groups, {})) {
    std::vector<Index> others;
    for (Index place = 0; place < group.size(); ++place) {
      if (const auto found = singles.find(group.shape.members[place]); found != singles.end()) {
        found->second.push_back(group.select({&place, 1}));
      } else {
        others.push_back(place);
      }
    }
    if (!others.empty()) {
      groups.push_back(others.size() == group.size() ? std::move(group) : group.select(others));
    }
  }
}

}  // namespace

std::size_t run_single_node_blocks(std::span<const syntax::Statement> statements,
                                   Environment& environment) {
  std::vector<Index> nodes;
  std::map<Index, std::vector<Group>> singles;
  for (const syntax::Statement& block : statements) {
    const std::optional<Index> node = single_node_of(block, environment);
    if (!node) {
      break;
    }
    nodes.push_back(*node);
    singles.try_emplace(*node);
  }
  if (nodes.empty()) {
    return 0;
  }
  set_apart(environment.nodes, singles);
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    environment.nodes.swap(singles[nodes[k]]);
    BlockRun(statements[k], environment).run();
    environment.nodes.swap(singles[nodes[k]]);
  }
  for (auto& [node, groups] : singles) {
    std::ranges::move(groups, std::back_inserter(environment.nodes));
  }
  return nodes.size();
}

}  // namespace netprox::elaborate
