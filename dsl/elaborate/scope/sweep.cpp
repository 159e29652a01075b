#include "dsl/elaborate/scope/sweep.hpp"

#include <iterator>
#include <numeric>
#include <utility>

namespace netprox::elaborate {
namespace {

void add_pointers(const std::vector<Group>& groups, std::vector<const Group*>& pointers) {
  for (const Group& group : groups) {
    pointers.push_back(&group);
  }
}

}  // namespace

void Sweep::for_each(std::vector<Group>& groups, syntax::Span start, const Step& step) {
  std::vector<Group> pending = std::exchange(groups, {});
  std::ranges::reverse(pending);
  while (!pending.empty()) {
    Group group = std::move(pending.back());
    pending.pop_back();
    if (auto parts = try_step(group, start, step)) {
      std::move(parts->rbegin(), parts->rend(), std::back_inserter(pending));
    } else {
      groups.push_back(std::move(group));
    }
  }
}

std::optional<std::vector<Group>> Sweep::try_step(Group& group, syntax::Span start,
                                                  const Step& step) {
  if (group.shape.members.back() >= first_at_fault_) {
    return before_fault(group);
  }
  const Group::Mark mark = group.mark();
  Context context(environment_, group);
  context.point_at(start);
  try {
    const auto fault = context.attempt([&] { step(context); });
    if (!fault) {
      return std::nullopt;
    }
    record(*fault, group.shape.members[fault->member]);
    group.roll_back(mark, environment_.total_size);
    return before_fault(group);
  } catch (const Split& how) {
    group.roll_back(mark, environment_.total_size);
    return group.split(how);
  }
}

std::vector<Group> Sweep::before_fault(const Group& group) const {
  const std::vector<Index>& members = group.shape.members;
  std::vector<Index> places(std::ranges::lower_bound(members, first_at_fault_) - members.begin());
  std::iota(places.begin(), places.end(), 0);
  std::vector<Group> rest;
  if (!places.empty()) {
    rest.push_back(group.select(places));
  }
  return rest;
}

void Sweep::record(const Fault& fault, Index member) {
  first_at_fault_ = std::min(first_at_fault_, member);
  const Graph& graph = environment_.graph();
  const std::string name =
      kind_ == Group::Kind::nodes ? graph.node_name(member) : graph.edge_name(member);
  fault_.record(member, environment_.source.error(*fault.at, fault.message, fault.hint, name));
}

void Sweep::agree() const {
  try {
    fault_.agree(transport_);
  } catch (const Error& error) {
    throw Reported{error.what()};
  }
}

void sweep_network(Environment& environment, Group::Kind kind, syntax::Span start,
                   const Sweep::Step& step) {
  Sweep sweep(environment, kind, environment.transport);
  sweep.agree();
  sweep.for_each(environment.groups(kind), start, step);
  sweep.agree();
}

std::vector<Group> group_of_all(Group::Kind kind, std::size_t count,
                                const std::function<bool(Index)>& takes) {
  std::vector<Group> groups(1);
  groups[0].kind = kind;
  std::vector<Index>& members = groups[0].shape.members;
  members.reserve(takes ? 0 : count);
  for (Index k = 0; k < count; ++k) {
    if (!takes || takes(k)) {
      members.push_back(k);
    }
  }
  groups.resize(members.empty() ? 0 : 1);
  return groups;
}

void learn_far_ends(Environment& environment, const std::vector<Group>& busy) {
  std::vector<const Group*> groups;
  add_pointers(environment.nodes, groups);
  add_pointers(busy, groups);
  environment.far_ends = FarEnds(groups, environment.graph().num_nodes());
  if (environment.transport.size() > 1) {
    environment.far_ends.exchange(environment.graph(), environment.rank_of_node,
                                  environment.transport);
  }
}

void learn_edge_names(Environment& environment) {
  std::vector<const Group*> groups;
  add_pointers(environment.edges, groups);
  environment.edge_names = FarEnds(groups, environment.graph().num_edges());
}

}  // namespace netprox::elaborate
