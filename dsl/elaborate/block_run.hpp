#pragma once

#include <functional>
#include <limits>
#include <netprox/transport.hpp>
#include <vector>

#include "dsl/data/first_fault.hpp"
#include "dsl/elaborate/expressions/evaluator.hpp"

namespace netprox::elaborate {

/// Applies one block to this rank's groups of nodes, or of edges, a statement at a time.
///
/// The fault reported is the one that a run member by member would meet first, however they are
/// grouped or spread over ranks: after a fault, the members before it carry on.
class BlockRun {
 public:
  BlockRun(const syntax::Statement& block, std::vector<Group>& groups, Environment& environment,
           Transport& transport)
      : block_(block), groups_(groups), environment_(environment), transport_(transport) {}

  /// Every rank must call this, and all throw the same Error.
  void run();

 private:
  using Step = std::function<void(Evaluator&)>;

  /// For each node or edge, whether it meets the block's condition.
  std::vector<bool> test_condition();
  /// Moves those that do from `groups_` to `active_`.
  void activate(const std::vector<bool>& meets);

  /// Takes each group through `step`, splitting groups until they can take it as one.
  void for_each(std::vector<Group>& groups, const syntax::Statement& statement, const Step& step);
  /// Returns the parts to try instead, or nothing where the group has taken the step.
  std::optional<std::vector<Group>> try_step(Group& group, const syntax::Statement& statement,
                                             const Step& step);
  std::vector<Group> before_fault(const Group& group) const;
  void record(const Fault& fault, Index member);

  /// Works out the calls of share in `expr`, which take all nodes together.
  void run_shares(std::vector<Group>& groups, const syntax::Statement& statement,
                  const syntax::Expr& expr);
  void run_share(std::vector<Group>& groups, const syntax::Statement& statement,
                 const syntax::Expr& call);

  Place place() const {
    return block_.kind == syntax::Statement::Kind::node ? Place::node : Place::edge;
  }

  const syntax::Statement& block_;
  std::vector<Group>& groups_;
  std::vector<Group> active_;
  Environment& environment_;
  Transport& transport_;
  FirstFault fault_;
  Index first_at_fault_ = std::numeric_limits<Index>::max();
};

}  // namespace netprox::elaborate
