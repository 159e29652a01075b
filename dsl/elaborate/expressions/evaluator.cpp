#include "dsl/elaborate/expressions/evaluator.hpp"

#include <fmt/format.h>

#include <cmath>
#include <iterator>
#include <numeric>

#include "dsl/elaborate/composition/atoms.hpp"
#include "dsl/elaborate/expressions/loops.hpp"
#include "dsl/elaborate/expressions/text_pieces.hpp"
#include "dsl/elaborate/joint/algebra.hpp"
#include "dsl/elaborate/joint/functions.hpp"
#include "dsl/elaborate/scope/compare.hpp"
#include "dsl/elaborate/scope/members.hpp"
#include "dsl/elaborate/values/operators.hpp"
#include "dsl/elaborate/values/subscripts.hpp"
#include "dsl/syntax/suggest.hpp"
#include "framework/support/watched.hpp"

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
    return group.at(environment.graph(), place, m);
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
  context.point_at(expr.span);
  Environment& environment = context.environment;
  auto& known = environment.memory.invariants;
  if (const auto found = known.find(&expr); found != known.end()) {
    return found->second;
  }
  const auto hoisted = hoisted_.find(&expr);
  const bool is_hoisted = hoisted != hoisted_.end();
  if (is_hoisted && hoisted->second) {
    return *hoisted->second;
  }
  watched::poll();
  Value value = compute(expr);
  context.point_at(expr.span);
  if (environment.usage.invariant.contains(&expr) && !is<Linear>(value)) {
    known.emplace(&expr, value);
  } else if (is_hoisted) {
    hoisted_[&expr] = value;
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
      return look_up(expr.word, expr.span.begin);
    case Expr::Kind::list:
      return list(expr);
    case Expr::Kind::call:
      return call(expr);
    case Expr::Kind::disjunction:
    case Expr::Kind::conjunction:
      return logical(expr);
    case Expr::Kind::negation:
      return subtract(Array(1.0), Array(as_truth(evaluate(expr.operands[0]), "'not'")));
    case Expr::Kind::relation:
      return relation(expr);
    case Expr::Kind::range: {
      const Members members = range(expr);
      const Numbers first = as_array(members.at(0)).dense();
      return Array(Numbers::make(members.count, first.members(), [&](std::size_t m, double* out) {
        std::iota(out, out + members.count, *first.of(m));
      }));
    }
    case Expr::Kind::sum:
      return sum(expr);
    case Expr::Kind::minus:
      return opposite(context, operand(expr.operands[0]));
    case Expr::Kind::product:
    case Expr::Kind::power:
      return product(expr);
    default:
      return postfix(expr);
  }
}

bool Evaluator::is_defined(const std::string& name, std::size_t at) const {
  const auto global = context.environment.globals.find(name);
  return std::ranges::any_of(bindings_,
                             [&](const auto& binding) { return binding.first == name; }) ||
         (block_ != nullptr &&
          (place_named(*block_, name) || context.group.locals.contains(name))) ||
         (global != context.environment.globals.end() && global->second.defined_at <= at);
}

Value Evaluator::look_up(const std::string& name, std::size_t at) {
  for (auto binding = bindings_.rbegin(); binding != bindings_.rend(); ++binding) {
    if (binding->first == name) {
      return binding->second;
    }
  }
  if (block_ != nullptr) {
    if (const auto place = place_named(*block_, name)) {
      return *place;
    }
    if (const auto found = context.group.locals.find(name); found != context.group.locals.end()) {
      return found->second.value.value();
    }
  }
  if (name == "end" && indexing_.value != nullptr && !is_defined(name, at)) {
    const Extent extent = extent_of(*indexing_.value);
    const std::size_t side = indexing_.is_of_rows == true ? extent.rows : extent.cols;
    return Array(static_cast<double>(indexing_.is_of_rows ? side : extent.size()));
  }
  const auto& globals = context.environment.globals;
  if (const auto found = globals.find(name); found != globals.end()) {
    const auto* linear = std::get_if<Linear>(&found->second.value);
    if (linear == nullptr || context.is_at_top()) {
      return found->second.value;
    }
    const auto import = imports_.find(name);
    return (import != imports_.end() ? import
                                     : imports_.emplace(name, imported(context, *linear)).first)
        ->second;
  }
  if (block_ != nullptr) {
    // Names that no block defines were refused before any block ran.
    fail(fmt::format("'{}' is not defined here", name),
         "the block that defines it has a 'where' that leaves this one out");
  }
  const bool needs_network = name == "num_nodes" || name == "num_edges";
  fail(fmt::format("unknown name '{}'", syntax::shortened(name)),
       needs_network ? "it is known only after 'network'"
                     : syntax::did_you_mean(name, names_in(globals)));
}

Value Evaluator::text(const Expr& expr) {
  Text whole;
  for (const TextPiece& piece : text_pieces(expr.word)) {
    whole.text += piece.plain;
    if (piece.name.empty()) {
      continue;
    }
    const Value named = look_up(piece.name, expr.span.begin);
    const Text part =
        spelt(piece.member.empty() ? named : member(named, piece.member, expr.span, context),
              context.environment, context.group);
    whole.text += part.text;
    whole.names_a_node |= part.names_a_node;
    if (whole.text.size() > max_text_size) {
      fail(fmt::format("this text is longer than the limit of {} bytes", max_text_size));
    }
  }
  return whole;
}

Value Evaluator::operand(const Expr& expr) {
  Value value = evaluate(expr);
  const auto* place = std::get_if<Place>(&value);
  if (place == nullptr || place->is_edge() || indexing_.value == nullptr) {
    return value;
  }
  const Network& network = context.environment.network;
  return Array(Numbers::each(context.group.size(), [&](std::size_t m) {
    const Index node = context.group.at(*network.graph, *place, m);
    if (std::isnan(network.id_number(node))) {
      fail(fmt::format("the id of {} is no number, so it cannot be an index",
                       network.graph->node_name(node)),
           "index(i) counts the nodes from 1, and select(T, COLUMN = i) picks a node's rows", m);
    }
    return network.id_number(node);
  }));
}

std::vector<Value> Evaluator::operands_of(const Expr& expr) {
  std::vector<Value> values;
  values.reserve(expr.operands.size());
  for (const Expr& part : expr.operands) {
    values.push_back(operand(part));
  }
  context.point_at(expr.span);
  return values;
}

Value Evaluator::list(const Expr& expr) {
  if (expr.operands.size() == 1 && network_loop(expr.operands[0]) != nullptr) {
    return list_over_network(expr.operands[0]);
  }
  std::vector<Value> items;
  for (const Expr& part : expr.operands) {
    std::ranges::move(items_of(part), std::back_inserter(items));
  }
  context.point_at(expr.span);
  return make_list(items);
}

Value Evaluator::call(const Expr& expr) {
  check_call(expr, context.environment.registry);
  if (expr.word == "joint" && !context.environment.registry.find(expr.word)) {
    return joint(expr);
  }
  if (auto value = call_over_network(expr)) {
    return std::move(*value);
  }
  const bool reduces = expr.operands.size() == 1 &&
                       expr.operands[0].kind == Expr::Kind::comprehension &&
                       is_reduction(expr.word);
  if (reduces) {
    return reduction(expr);
  }
  Call evaluated = arguments_of(expr);
  return any_joint(evaluated.unnamed) ? call_on_joint(evaluated)
                                      : evaluate_call(std::move(evaluated));
}

Call Evaluator::arguments_of(const Expr& call) {
  const bool takes_places = call.word == "index" || call.word == "degree" || call.word == "toward";
  std::vector<Value> unnamed;
  for (const Expr& argument : call.operands) {
    if (!argument.lead.text.empty()) {
      continue;
    }
    if (argument.kind != Expr::Kind::comprehension) {
      unnamed.push_back(takes_places ? evaluate(argument) : operand(argument));
    } else if (network_loop(argument) != nullptr) {
      unnamed.push_back(list_over_network(argument));
    } else if (takes_any_number(call.word, context.environment.registry)) {
      std::ranges::move(items_of(argument), std::back_inserter(unnamed));
    } else {
      unnamed.push_back(stack(items_of(argument)));
    }
  }
  if (unnamed.empty() && !call.operands.empty() && call.operands[0].lead.text.empty()) {
    unnamed.emplace_back(Array(Numbers()));
  }
  return with_named_arguments(call, std::move(unnamed));
}

Call Evaluator::with_named_arguments(const Expr& call, std::vector<Value> unnamed) {
  Call evaluated{call, context, context.environment, context.group, std::move(unnamed), {}};
  for (const Expr& argument : call.operands) {
    if (!argument.lead.text.empty()) {
      evaluated.named.emplace_back(argument.lead.text, argument.kind == Expr::Kind::comprehension
                                                           ? make_list(items_of(argument))
                                                           : evaluate(argument));
    }
  }
  context.point_at(call.span);
  return evaluated;
}

Value Evaluator::postfix(const Expr& expr) {
  Value value = composed(context, evaluate(expr.operands[0]));
  for (const Expr& suffix : std::span(expr.operands).subspan(1)) {
    context.point_at(suffix.span);
    if (suffix.kind == Expr::Kind::transpose) {
      value = transpose(value);
    } else if (suffix.kind == Expr::Kind::member) {
      value = member(value, suffix.word, {expr.operands[0].span.begin, suffix.span.end}, context);
    } else if (!is_shapeless(value)) {
      value = subscripted(value, suffix);
    }
  }
  return value;
}

Value Evaluator::subscripted(const Value& value, const Expr& subscripts) {
  const Indexing outer = indexing_;
  std::vector<Subscript> evaluated;
  for (const Expr& subscript : subscripts.operands) {
    indexing_ = {&value,
                 subscripts.operands.size() == 1 ? std::nullopt : std::optional(evaluated.empty())};
    Subscript& next = evaluated.emplace_back();
    if (subscript.kind == Expr::Kind::range) {
      next.first = operand(subscript.operands[0]);
      next.last = operand(subscript.operands[1]);
    } else if (subscript.kind == Expr::Kind::relation) {
      fail_at(
          subscript.span.begin, "a comparison cannot be a subscript",
          "select(T, COLUMN = VALUE) picks rows, and so does T[[r for r in 1:rows(T) if COND], :]");
    } else if (subscript.kind != Expr::Kind::everything) {
      next.first = operand(subscript);
    }
  }
  indexing_ = outer;
  context.point_at(subscripts.span);
  if (is<Place>(value) && evaluated.size() == 1 && evaluated[0].first && !evaluated[0].last) {
    return own_column(std::get<Place>(value), as_text(*evaluated[0].first, "a column's name").text,
                      context);
  }
  return take(value, evaluated);
}

}  // namespace netprox::elaborate
