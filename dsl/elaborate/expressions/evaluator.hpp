#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "dsl/elaborate/builtins/calls.hpp"

namespace netprox::elaborate {

/// What `name` stands for in the head of a node or edge block, if anything.
std::optional<Place> place_named(const syntax::Statement& block, const std::string& name);

/// Evaluates the expressions of one statement, for all the members of a group at once.
class Evaluator {
 public:
  using Visit = std::function<void(const syntax::Expr& item)>;

  /// `block` is null at the top of the file.
  Evaluator(Context& its_context, const syntax::Statement* block)
      : context(its_context), block_(block) {}

  Context& context;

  Value evaluate(const syntax::Expr& expr);
  std::vector<Value> operands_of(const syntax::Expr& expr);
  Call arguments_of(const syntax::Expr& call);

  /// Visits a comprehension's item for each value of its loops; and anything else once.
  void for_each_item(const syntax::Expr& expr, const Visit& visit);
  /// The sum of a comprehension's items, and their number.
  std::pair<Value, std::size_t> total_of(const syntax::Expr& comprehension);

  /// The comprehension's loop over all nodes or all edges, if it has one still to be entered.
  const syntax::Expr* network_loop(const syntax::Expr& expr) const;
  /// At the top: calls step with an evaluator for each group of those places, for which that loop
  /// has the one value of the place itself. Every rank must call it.
  void at_each_place(const syntax::Expr& comprehension,
                     const std::function<void(Evaluator&)>& step);

 private:
  /// What a loop runs over.
  struct Members {
    std::size_t count = 0;
    std::function<Value(std::size_t)> at;
  };
  /// The subscript that is being evaluated.
  struct Indexing {
    const Value* value = nullptr;
    std::optional<bool> is_of_rows;  ///< none for a single subscript
  };
  using Combine = std::function<Value(Evaluator&, const std::vector<Value>&)>;

  // evaluator.cpp
  Value compute(const syntax::Expr& expr);
  bool is_defined(const std::string& name, std::size_t at) const;
  Value look_up(const std::string& name, std::size_t at);
  Value text(const syntax::Expr& expr);
  Value list(const syntax::Expr& expr);
  Value call(const syntax::Expr& expr);
  Call with_named_arguments(const syntax::Expr& call, std::vector<Value> unnamed);
  Value postfix(const syntax::Expr& expr);
  Value subscripted(const Value& value, const syntax::Expr& subscripts);
  /// In an index a node stands for its id.
  Value operand(const syntax::Expr& expr);

  // operations.cpp
  Value logical(const syntax::Expr& expr);
  Value relation(const syntax::Expr& expr);
  Value joint_relation(const std::vector<Value>& sides, const syntax::Word& sign,
                       syntax::Span span);
  Value sum(const syntax::Expr& expr);
  Value product(const syntax::Expr& expr);

  // comprehensions.cpp
  std::vector<Value> items_of(const syntax::Expr& expr);
  Value reduction(const syntax::Expr& call);
  Members range(const syntax::Expr& expr);
  Members members_of(const syntax::Expr& loop);
  void run_clauses(const syntax::Expr& comprehension, std::size_t next, const Visit& visit);

  // over_network.cpp
  Evaluator at_place(Context& place, const syntax::Expr& comprehension) const;
  /// Each place's items are combined into one, which goes into an atom of this kind. Returns its
  /// value and the number of items.
  std::pair<Value, double> over_network(const syntax::Expr& comprehension, Atom::Kind kind,
                                        syntax::Span span, const Combine& combine);
  Value joint(const syntax::Expr& call);
  Value list_over_network(const syntax::Expr& comprehension);
  /// A call whose one unnamed argument loops over the network, where it can be taken place by
  /// place.
  std::optional<Value> call_over_network(const syntax::Expr& call);

  const syntax::Statement* block_;
  std::vector<std::pair<std::string, Value>> bindings_;  ///< of the loops under way
  double items_ahead_ = 1;                               ///< the product of their lengths
  const syntax::Expr* entered_ = nullptr;  ///< the loop that stands for the place itself
  /// The parts of the outermost comprehension that no loop changes, once they have been evaluated.
  std::unordered_map<const syntax::Expr*, std::optional<Value>> hoisted_;
  bool is_in_loop_ = false;
  std::map<std::string, Value> imports_;
  Indexing indexing_;
};

}  // namespace netprox::elaborate
