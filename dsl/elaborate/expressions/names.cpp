#include "dsl/elaborate/expressions/names.hpp"

#include <fmt/format.h>

#include <set>

#include "dsl/data/text/text.hpp"
#include "dsl/elaborate/expressions/evaluator.hpp"
#include "dsl/elaborate/expressions/loops.hpp"
#include "dsl/elaborate/expressions/text_pieces.hpp"
#include "dsl/syntax/suggest.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Expr;
using syntax::Statement;

constexpr const char* defined_later =
    "it is defined only further on; a name must be defined before its use";

class NameChecker {
 public:
  explicit NameChecker(const Environment& environment) : environment_(environment) {}

  void check_block(const Statement& block) {
    block_ = &block;
    std::set<std::string> head;
    for (const syntax::Word& name : block.names) {
      if (!head.insert(name.text).second) {
        fail_at(name.span.begin, fmt::format("'{}' is defined twice", name.text));
      }
    }
    needs_locals_ = false;
    check_expression_of(block);
    if (!needs_locals_) {
      usage.self_contained.insert(&block);
    }
    for (const Statement& statement : block.body) {
      check_expression_of(statement);
      if (statement.kind == Statement::Kind::port && in_edge_block()) {
        fail_at(statement.keyword.begin, "a port belongs in a node block",
                "'var' gives an edge a variable of its own");
      }
      if (!statement.names.empty()) {
        define(statement);
      }
    }
  }

  /// One that runs in the order of the blocks.
  void check_at_top(const Statement& statement) {
    block_ = nullptr;
    check_expression_of(statement);
    if (statement.kind == Statement::Kind::constraint && !statement.names.empty()) {
      multipliers_.insert(statement.names[0].text);
    } else if (!statement.names.empty()) {
      at_top_[statement.names[0].text] = statement.kind;
    }
  }

  Usage usage;

 private:
  using Defined = std::map<std::string, Statement::Kind>;

  bool in_edge_block() const { return block_ != nullptr && block_->kind == Statement::Kind::edge; }
  Defined& own_names() {
    Defined& of_block = in_edge_block() ? at_edges_ : at_nodes_;
    return block_ == nullptr ? at_top_ : of_block;
  }
  bool is_bound(const std::string& name) const { return std::ranges::count(bound_, name) > 0; }
  std::optional<Place> place_of(const std::string& name) const {
    return block_ == nullptr || is_bound(name) ? std::nullopt : place_named(*block_, name);
  }
  bool is_local(const std::string& name) {
    return is_bound(name) || place_of(name) || own_names().contains(name) || at_top_.contains(name);
  }
  bool is_global(const std::string& name, std::size_t at) const {
    const auto global = environment_.globals.find(name);
    return global != environment_.globals.end() && global->second.defined_at <= at;
  }

  void define(const Statement& statement) {
    const auto& [name, span] = statement.names[0];
    if (statement.kind == Statement::Kind::constraint) {
      multipliers_.insert(name);
      return;
    }
    if (place_named(*block_, name)) {
      fail_at(span.begin, fmt::format("'{}' is already defined, in the head of this block", name));
    }
    own_names()[name] = statement.kind;
    if (statement.kind == Statement::Kind::var || statement.kind == Statement::Kind::port) {
      usage.variables.insert(name);
    }
  }

  void note_use(const std::string& name) {
    usage.last_use[name] = statement_->keyword.begin;
    needs_locals_ |= at_nodes_.contains(name) || at_edges_.contains(name);
  }

  void check_expression_of(const Statement& statement) {
    statement_ = &statement;
    if (statement.expr) {
      check(*statement.expr);
    }
  }

  // These return whether the value is the same at every node and edge.

  bool check(const Expr& expr) {
    if (expr.kind == Expr::Kind::comprehension) {
      check_comprehension(expr);
      return false;
    }
    bool is_invariant = check_alone(expr);
    const std::size_t opens = expr.kind == Expr::Kind::subscripts ? 1 : 0;
    open_subscripts_ += opens;
    for (const Expr& operand : expr.operands) {
      is_invariant &= check(operand);
    }
    open_subscripts_ -= opens;
    const bool is_value = expr.kind != Expr::Kind::subscripts && expr.kind != Expr::Kind::range;
    if (is_invariant && is_value && !expr.operands.empty()) {
      for (const Expr& operand : expr.operands) {
        usage.invariant.erase(&operand);
      }
      usage.invariant.insert(&expr);
    }
    return is_invariant;
  }

  void check_comprehension(const Expr& comprehension) {
    const std::size_t outer = bound_.size();
    for (const Expr& clause : std::span(comprehension.operands).subspan(1)) {
      const Expr& set = clause.operands[0];
      const bool is_loop = clause.kind == Expr::Kind::loop;
      if (is_loop && adjacency_of(set, environment_.registry)) {
        usage.reaching.insert(statement_);
        needs_locals_ = true;
        check(set.operands[0]);
      } else if (!is_loop || !names_network(set) || is_local(set.word) ||
                 is_global(set.word, set.span.begin)) {
        check(set);
      }
      if (is_loop) {
        bound_.push_back(clause.word);
      }
    }
    check(comprehension.operands[0]);
    bound_.resize(outer);
  }

  bool check_alone(const Expr& expr) {
    switch (expr.kind) {
      case Expr::Kind::name:
        return check_name(expr.word, expr.span.begin);
      case Expr::Kind::text:
        return check_text(expr);
      case Expr::Kind::call:
        refuse_call_of_value(expr);
        check_call(expr, environment_.registry);
        if (expr.word == "share" && (block_ == nullptr || in_edge_block() || !bound_.empty())) {
          fail_at(expr.span.begin, "share can only stand in a node block, outside any 'for'");
        }
        needs_locals_ |= expr.word == "share";
        return expr.word != "share";
      case Expr::Kind::member:
        note_use(expr.word);
        return true;
      case Expr::Kind::postfix:
        check_member(expr.operands[0], expr.operands[1]);
        return true;
      default:
        return true;
    }
  }

  void refuse_call_of_value(const Expr& call) {
    const bool is_value = is_local(call.word) || environment_.globals.contains(call.word);
    if (is_value && !is_function(call.word, environment_.registry)) {
      fail_at(call.span.begin, fmt::format("'{}' is not a function", call.word),
              fmt::format("write {0}[1] for an entry, or {0} * (...) for a product", call.word));
    }
  }

  bool check_text(const Expr& text) {
    bool is_invariant = true;
    try {
      for (const TextPiece& piece : text_pieces(text.word)) {
        if (!piece.name.empty()) {
          is_invariant &= check_name(piece.name, text.span.begin);
          note_use(piece.member);
        }
      }
    } catch (Fault& fault) {
      fault.at = text.span.begin;
      throw;
    }
    return is_invariant;
  }

  bool check_name(const std::string& name, std::size_t at) {
    note_use(name);
    if (is_local(name) || (name == "end" && open_subscripts_ > 0 && !is_global(name, at))) {
      return false;
    }
    if (!is_global(name, at)) {
      fail_unknown(name, at);
    }
    return true;
  }

  [[noreturn]] void fail_unknown(const std::string& name, std::size_t at) {
    const auto at_node = at_nodes_.find(name);
    if (in_edge_block() && at_node != at_nodes_.end() && !usage.variables.contains(name)) {
      fail_at(at,
              fmt::format("the {} '{}' is private to its node",
                          at_node->second == Statement::Kind::data ? "data" : "expression", name),
              "an edge sees its ends' variables, ports and columns, and the data at the top of the "
              "file");
    }
    fail_at(at, fmt::format("unknown name '{}'", syntax::shortened(name)), hint_for(name));
  }

  std::string hint_at_top(const std::string& name) {
    for (const Place place : {Place::node, Place::edge}) {
      if ((place == Place::node ? at_nodes_ : at_edges_).contains(name) ||
          environment_.has_column(place, name)) {
        return fmt::format("each {0} has its own: write, say, sum({1}.{2} for {1} in {0}s)",
                           place == Place::node ? "node" : "edge", place == Place::node ? "i" : "e",
                           name);
      }
    }
    return {};
  }

  std::string hint_in_block(const std::string& name) {
    const std::vector<syntax::Word>& head = block_->names;
    if (environment_.has_column(in_edge_block() ? Place::edge : Place::node, name)) {
      return fmt::format("write {}.{} for the column", head[0].text, name);
    }
    if (in_edge_block() &&
        (at_nodes_.contains(name) || environment_.has_column(Place::node, name))) {
      return fmt::format("write {0}.{2} or {1}.{2}", head[1].text, head[2].text, name);
    }
    const auto defines_it = [&](const Statement& statement) {
      return statement.kind != Statement::Kind::constraint && !statement.names.empty() &&
             statement.names[0].text == name;
    };
    if (std::ranges::any_of(block_->body, defines_it)) {
      return defined_later;
    }
    if (!in_edge_block() && at_edges_.contains(name)) {
      return fmt::format("each edge has its own: write, say, sum(e.{} for e in edges({}))", name,
                         head[0].text);
    }
    return {};
  }

  std::string hint_for(const std::string& name) {
    if (std::string hint = block_ == nullptr ? hint_at_top(name) : hint_in_block(name);
        !hint.empty()) {
      return hint;
    }
    if (environment_.globals.contains(name)) {
      return defined_later;
    }
    if (is_function(name, environment_.registry)) {
      return fmt::format("it is a function: write {}(x)", name);
    }
    if (name == "end") {
      return "it stands only in an index; write len(x) for the number of entries";
    }
    if (multipliers_.contains(name)) {
      return "a constraint's name only labels its multiplier in the results";
    }
    std::vector<std::string> known = names_in(own_names());
    for (const auto& global : environment_.globals) {
      known.push_back(global.first);
    }
    for (const syntax::Word& word : block_ == nullptr ? statement_->names : block_->names) {
      known.push_back(word.text);
    }
    std::erase(known, name);
    std::ranges::copy(names_in(at_top_), std::back_inserter(known));
    std::ranges::copy(bound_, std::back_inserter(known));
    known.insert(known.end(), {"inf", "true", "false"});
    return syntax::did_you_mean(name, known);
  }

  /// A `where` may well guard a column that only some data sets have, so a name after a dot is
  /// refused here only if it looks like a slip for another.
  void check_member(const Expr& owner, const Expr& member) {
    const auto place = place_of(owner.word);
    if (owner.kind != Expr::Kind::name || member.kind != Expr::Kind::member || !place) {
      return;
    }
    const Defined& defined = *place == Place::edge ? at_edges_ : at_nodes_;
    const std::vector<std::string>& columns = environment_.table(*place).names();
    const std::string folded = fold_case(member.word);
    const bool is_of_grid =
        environment_.network.grid_cols != 0 && (folded == "row" || folded == "col");
    if (defined.contains(member.word) || is_of_grid ||
        std::ranges::any_of(columns, [&](const auto& c) { return fold_case(c) == folded; })) {
      return;
    }
    if (*place == Place::edge && usage.variables.contains(member.word)) {
      fail_at(member.span.begin, fmt::format("'{}' belongs to a node, not to an edge", member.word),
              hint_for(member.word));
    }
    std::vector<std::string> known = names_in(defined);
    known.insert(known.end(), columns.begin(), columns.end());
    if (const std::string hint = syntax::did_you_mean(member.word, known); !hint.empty()) {
      fail_at(member.span.begin,
              fmt::format("no {} has a variable or column '{}'",
                          *place == Place::edge ? "edge" : "node", member.word),
              hint);
    }
  }

  const Environment& environment_;
  const Statement* block_ = nullptr;
  const Statement* statement_ = nullptr;
  std::vector<std::string> bound_;  ///< by the loops around
  std::size_t open_subscripts_ = 0;
  bool needs_locals_ = false;
  Defined at_top_;  ///< but for what has been worked out already
  Defined at_nodes_;
  Defined at_edges_;
  std::set<std::string> multipliers_;
};

}  // namespace

Usage check_names(const syntax::File& file, const std::set<const Statement*>& late,
                  const Environment& environment) {
  NameChecker checker(environment);
  for (const Statement& statement : file) {
    if (statement.kind == Statement::Kind::node || statement.kind == Statement::Kind::edge) {
      checker.check_block(statement);
    } else if (late.contains(&statement)) {
      checker.check_at_top(statement);
    }
  }
  return std::move(checker.usage);
}

}  // namespace netprox::elaborate
