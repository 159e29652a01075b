#pragma once

#include <functional>
#include <vector>

#include "dsl/elaborate/expressions/evaluator.hpp"
#include "dsl/elaborate/scope/sweep.hpp"

namespace netprox::elaborate {

/// Applies one block to this rank's groups of nodes, or of edges, a statement at a time.
class BlockRun {
 public:
  BlockRun(const syntax::Statement& block, Environment& environment)
      : block_(block),
        kind_(block.kind == syntax::Statement::Kind::node ? Group::Kind::nodes
                                                          : Group::Kind::edges),
        groups_(environment.groups(kind_)),
        environment_(environment),
        sweep_(environment, kind_, environment.transport) {}

  /// Every rank must call this, and all throw the same fault.
  void run();

 private:
  using Step = std::function<void(Evaluator&)>;

  /// For each node or edge, whether it meets the block's condition.
  std::vector<bool> test_condition();
  /// Moves those that do from `groups_` to `active_`.
  void activate(const std::vector<bool>& meets);
  /// Before a statement that loops over a node's edges or neighbours.
  void look_around(const syntax::Statement& statement);
  void for_each(std::vector<Group>& groups, const syntax::Statement& statement, const Step& step);

  /// Works out the calls of share in `expr`, which take all nodes together.
  void run_shares(std::vector<Group>& groups, const syntax::Statement& statement,
                  const syntax::Expr& expr);
  void run_share(std::vector<Group>& groups, const syntax::Statement& statement,
                 const syntax::Expr& call);

  const syntax::Statement& block_;
  Group::Kind kind_;
  std::vector<Group>& groups_;
  std::vector<Group> active_;
  Environment& environment_;
  Sweep sweep_;
};

}  // namespace netprox::elaborate
