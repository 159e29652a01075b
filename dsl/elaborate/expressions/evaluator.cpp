#include "dsl/elaborate/expressions/evaluator.hpp"

#include <fmt/core.h>

#include <array>

#include "dsl/elaborate/expressions/text_pieces.hpp"
#include "dsl/elaborate/scope/compare.hpp"
#include "dsl/elaborate/scope/doubts.hpp"
#include "dsl/elaborate/scope/members.hpp"
#include "dsl/elaborate/values/operators.hpp"
#include "dsl/elaborate/values/subscripts.hpp"
#include "dsl/syntax/suggest.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Expr;

constexpr std::size_t max_text_size = 1'000'000;

/// The value as it is put into text.
Text spelt(const Value& value, const Environment& environment, const Group& group) {
  if (is<Text>(value) || is<TableView>(value)) {
    return as_text(value, "the braces");
  }
  if (!is<Place>(value)) {
    return {spell_number(as_number(value, "the braces")), false, std::nullopt};
  }
  const Ids ids(value, environment.network, group);
  const Place place = std::get<Place>(value);
  Numbers::each(group.size(), [&](std::size_t m) {
    return group.node(environment.graph(), place, m);
  }).uniform();
  return {ids.spelling(0, 0), place == Place::node, std::nullopt};
}

}  // namespace

std::optional<Place> place_named(const syntax::Statement& block, const std::string& name) {
  if (name == block.names[0].text) {
    return block.names.size() == 1 ? Place::node : Place::edge;
  }
  for (std::size_t k = 1; k < block.names.size(); ++k) {
    if (name == block.names[k].text) {
      return k == 1 ? Place::from : Place::to;
    }
  }
  return std::nullopt;
}

Value Evaluator::evaluate(const Expr& expr) {
  point_at(expr.span);
  auto& known = environment_.memory.invariants;
  if (const auto found = known.find(&expr); found != known.end()) {
    return found->second;
  }
  Value value = compute(expr);
  point_at(expr.span);
  if (environment_.usage.invariant.contains(&expr)) {
    known.emplace(&expr, value);
  }
  return value;
}

Value Evaluator::compute(const Expr& expr) {
  switch (expr.kind) {
    case Expr::Kind::number:
      return Array(expr.number);
    case Expr::Kind::text:
      return text(expr);
    case Expr::Kind::name:
      return look_up(expr.word);
    case Expr::Kind::list:
      return make_list(operands_of(expr));
    case Expr::Kind::call:
      return evaluate_call(arguments_of(expr));
    case Expr::Kind::disjunction:
    case Expr::Kind::conjunction:
      return logical(expr);
    case Expr::Kind::negation:
      return subtract(Array(1.0), Array(as_truth(evaluate(expr.operands[0]), "'not'")));
    case Expr::Kind::relation:
      return relation(expr);
    case Expr::Kind::sum:
      return sum(expr);
    case Expr::Kind::minus:
      return negate(evaluate(expr.operands[0]));
    case Expr::Kind::product:
    case Expr::Kind::power:
      return product(expr);
    default:
      return postfix(expr);
  }
}

Value Evaluator::look_up(const std::string& name) const {
  if (const auto place = block_ == nullptr ? std::nullopt : place_named(*block_, name)) {
    return *place;
  }
  if (const auto found = group_.locals.find(name); found != group_.locals.end()) {
    return found->second.value.value();
  }
  if (const auto found = environment_.globals.find(name); found != environment_.globals.end()) {
    return found->second.value;
  }
  if (block_ != nullptr) {
    // Names that no block defines were refused before any block ran.
    fail(fmt::format("'{}' is not defined here", name),
         "the block that defines it has a 'where' that leaves this one out");
  }
  const bool needs_network = name == "num_nodes" || name == "num_edges";
  fail(fmt::format("unknown name '{}'", syntax::shortened(name)),
       needs_network ? "it is known only after 'network'"
                     : syntax::did_you_mean(name, names_in(environment_.globals)));
}

Value Evaluator::text(const Expr& expr) {
  Text whole;
  for (const TextPiece& piece : text_pieces(expr.word)) {
    whole.text += piece.plain;
    if (piece.name.empty()) {
      continue;
    }
    const Value named = look_up(piece.name);
    const Text part =
        spelt(piece.member.empty() ? named : member(named, piece.member, environment_, group_),
              environment_, group_);
    whole.text += part.text;
    whole.names_a_node |= part.names_a_node;
    if (whole.text.size() > max_text_size) {
      fail(fmt::format("this text is longer than the limit of {} bytes", max_text_size));
    }
  }
  return whole;
}

std::vector<Value> Evaluator::operands_of(const Expr& expr) {
  std::vector<Value> values;
  values.reserve(expr.operands.size());
  for (const Expr& operand : expr.operands) {
    values.push_back(evaluate(operand));
  }
  point_at(expr.span);
  return values;
}

Call Evaluator::arguments_of(const Expr& call) {
  check_call(call, environment_.registry);
  Call evaluated{call, environment_, group_, {}, {}};
  for (const Expr& argument : call.operands) {
    if (argument.lead.text.empty()) {
      evaluated.unnamed.push_back(evaluate(argument));
    } else {
      evaluated.named.emplace_back(argument.lead.text, evaluate(argument));
    }
  }
  point_at(call.span);
  return evaluated;
}

/// An operand counts only for the members that those before it have left undecided. It is tried
/// for all of them at once, and the group is split only if that fails.
Value Evaluator::logical(const Expr& expr) {
  const bool is_or = expr.kind == Expr::Kind::disjunction;
  const double decided = is_or ? 1 : 0;
  Array truth(1 - decided);
  for (const Expr& operand : expr.operands) {
    if (!truth.stored().find([decided](double t) { return t != decided; })) {
      break;
    }
    const auto fault = attempt([&] {
      const Array next(as_truth(evaluate(operand), is_or ? "'or'" : "'and'"));
      truth = entrywise(is_or ? Binary::max : Binary::min, truth, next);
    });
    if (fault) {
      truth.stored().uniform();
      throw Fault(*fault);
    }
  }
  return truth;
}

Value Evaluator::relation(const Expr& expr) {
  Array truth(1.0);
  Value left = evaluate(expr.operands[0]);
  for (const Expr& operand : std::span(expr.operands).subspan(1)) {
    Value right = evaluate(operand);
    point_at(operand.lead.span);
    const Ids a(left, environment_.network, group_);
    const Ids b(right, environment_.network, group_);
    truth = entrywise(Binary::min, truth, compare(a, operand.lead.text, b));
    review_comparison(left, operand.lead.text, right, operand.lead.span.begin, environment_);
    left = std::move(right);
  }
  return truth;
}

Value Evaluator::sum(const Expr& expr) {
  std::vector<Value> values = operands_of(expr);
  align_rows(values);
  Sum total;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Expr& operand = expr.operands[k];
    const Value value = std::move(values[k]);
    point_at(operand.span);
    total.add(operand.lead.text == "-" ? negate(value) : value, operand.span);
  }
  point_at(expr.span);
  return std::move(total).total();
}

Value Evaluator::product(const Expr& expr) {
  Value left = evaluate(expr.operands[0]);
  for (const Expr& operand : std::span(expr.operands).subspan(1)) {
    std::array<Value, 2> pair{std::move(left), evaluate(operand)};
    if (operand.lead.text.front() == '.') {
      align_rows(pair);
    }
    point_at(operand.lead.span);
    left = expr.kind == Expr::Kind::power ? power(pair[0], pair[1])
                                          : multiply(pair[0], operand.lead.text, pair[1]);
  }
  return left;
}

Value Evaluator::postfix(const Expr& expr) {
  Value value = evaluate(expr.operands[0]);
  for (const Expr& suffix : std::span(expr.operands).subspan(1)) {
    point_at(suffix.span);
    if (suffix.kind == Expr::Kind::transpose) {
      value = transpose(value);
    } else if (suffix.kind == Expr::Kind::member) {
      value = member(value, suffix.word, environment_, group_);
    } else {
      value = subscripted(value, suffix);
    }
  }
  return value;
}

Value Evaluator::subscripted(const Value& value, const Expr& subscripts) {
  std::vector<Subscript> evaluated;
  for (const Expr& subscript : subscripts.operands) {
    Subscript& next = evaluated.emplace_back();
    if (subscript.kind == Expr::Kind::range) {
      next.first = evaluate(subscript.operands[0]);
      next.last = evaluate(subscript.operands[1]);
    } else if (subscript.kind == Expr::Kind::relation) {
      fail_at(subscript.span.begin, "a comparison cannot be a subscript",
              "select(T, COLUMN = VALUE) picks rows, and (v > 0) .* x keeps some entries");
    } else if (subscript.kind != Expr::Kind::everything) {
      next.first = evaluate(subscript);
    }
  }
  point_at(subscripts.span);
  if (is<Place>(value) && evaluated.size() == 1 && evaluated[0].first && !evaluated[0].last) {
    const Text name = as_text(*evaluated[0].first, "a column's name");
    return own_column(std::get<Place>(value), name.text, environment_, group_);
  }
  return take(value, evaluated);
}

}  // namespace netprox::elaborate
