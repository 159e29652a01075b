#pragma once

#include <functional>
#include <limits>
#include <vector>

#include "dsl/elaborate/scope/context.hpp"
#include "framework/support/first_fault.hpp"

namespace netprox::elaborate {

/// Takes groups of nodes, or of edges, through steps.
///
/// The fault reported is the one that a run member by member would meet first, however they are
/// grouped or spread over ranks: after a fault, the members before it carry on.
class Sweep {
 public:
  using Step = std::function<void(Context&)>;

  Sweep(Environment& environment, Group::Kind kind, Transport& transport)
      : environment_(environment), kind_(kind), transport_(transport) {}

  /// Splits groups until they can take the step as one. `start` is where its text starts.
  void for_each(std::vector<Group>& groups, syntax::Span start, const Step& step);
  void record(const Fault& fault, Index member);
  /// Every rank must call this. Throws the first fault of all ranks as Reported.
  void agree() const;

 private:
  /// Returns the parts to try instead, or nothing where the group has taken the step.
  std::optional<std::vector<Group>> try_step(Group& group, syntax::Span start, const Step& step);
  std::vector<Group> before_fault(const Group& group) const;

  Environment& environment_;
  Group::Kind kind_;
  Transport& transport_;
  FirstFault fault_;
  Index first_at_fault_ = std::numeric_limits<Index>::max();
};

/// One step for all nodes, or all edges, within a statement at the top. Every rank must call it, or
/// else be telling the others of its fault in that statement.
void sweep_network(Environment& environment, Group::Kind kind, syntax::Span start,
                   const Sweep::Step& step);

/// One group of all the nodes or edges among `count` that `takes` takes; or none.
std::vector<Group> group_of_all(Group::Kind kind, std::size_t count,
                                const std::function<bool(Index)>& takes = {});

/// Tells edges of their ends' names, and nodes of their neighbours'. `busy` are further groups of
/// nodes. Every rank must call it.
void learn_far_ends(Environment& environment, const std::vector<Group>& busy = {});
/// Tells nodes of their edges' names.
void learn_edge_names(Environment& environment);

}  // namespace netprox::elaborate
