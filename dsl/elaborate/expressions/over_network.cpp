// Loops over all nodes or all edges. Each item is worked out at its own place, and stays there.
#include <fmt/format.h>

#include "dsl/elaborate/composition/nonlinear.hpp"
#include "dsl/elaborate/composition/over_places.hpp"
#include "dsl/elaborate/expressions/evaluator.hpp"
#include "dsl/elaborate/expressions/loops.hpp"
#include "dsl/elaborate/joint/reading.hpp"
#include "dsl/elaborate/scope/compare.hpp"
#include "dsl/elaborate/scope/sweep.hpp"
#include "dsl/elaborate/values/operators.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Expr;

Group::Kind kind_of(const Expr& loop) {
  return loop.operands[0].word == "edges" ? Group::Kind::edges : Group::Kind::nodes;
}

}  // namespace

const Expr* Evaluator::network_loop(const Expr& expr) const {
  if (expr.kind != Expr::Kind::comprehension) {
    return nullptr;
  }
  for (const Expr& clause : expr.operands) {
    if (clause.kind != Expr::Kind::loop || &clause == entered_ ||
        !names_network(clause.operands[0]) ||
        is_defined(clause.operands[0].word, clause.span.begin)) {
      continue;
    }
    const Expr& set = clause.operands[0];
    if (!context.is_at_top()) {
      fail_at(set.span.begin,
              fmt::format("a loop over all {} can stand only at the top of the file, and within no "
                          "other such loop",
                          set.word),
              "name its result at the top with 'let', and use that name here");
    }
    if (!context.environment.network.graph) {
      fail_at(set.span.begin, fmt::format("the {} are known only after 'network'", set.word));
    }
    return &clause;
  }
  return nullptr;
}

Evaluator Evaluator::at_place(Context& place, const Expr& comprehension) const {
  place.adds_terms = context.adds_terms;
  Evaluator inner(place, nullptr);
  inner.entered_ = network_loop(comprehension);
  inner.items_ahead_ = items_ahead_;
  for (const auto& [name, value] : bindings_) {
    inner.bindings_.emplace_back(
        name, is<Linear>(value) ? Value(imported(place, std::get<Linear>(value))) : value);
  }
  return inner;
}

void Evaluator::at_each_place(const Expr& comprehension,
                              const std::function<void(Evaluator&)>& step) {
  sweep_network(context.environment, kind_of(*network_loop(comprehension)), comprehension.span,
                [&](Context& place) {
                  Evaluator inner = at_place(place, comprehension);
                  step(inner);
                });
}

std::pair<Value, double> Evaluator::over_network(const Expr& comprehension, Atom::Kind kind,
                                                 syntax::Span span, const Combine& combine) {
  Environment& environment = context.environment;
  const auto has_variables_at_top = [&](const std::string& name) {
    return is_defined(name, span.begin) && is<Linear>(look_up(name, span.begin));
  };
  const Group::Kind over = kind_of(*network_loop(comprehension));
  const bool are_own = needs_places(comprehension, environment.block_names) ||
                       mentions(comprehension, has_variables_at_top);
  return over_places(context, over, are_own, kind, span,
                     [&](Context& place) -> std::optional<Items> {
                       Evaluator inner = at_place(place, comprehension);
                       const std::vector<Value> items = inner.items_of(comprehension);
                       if (items.empty()) {
                         return std::nullopt;
                       }
                       place.point_at(span);
                       return Items{combine(inner, items), items.size()};
                     });
}

Value Evaluator::joint(const Expr& call) {
  const Expr& files = call.operands[0];
  const Expr* loop = context.is_at_top() ? network_loop(files) : nullptr;
  if (loop == nullptr || kind_of(*loop) != Group::Kind::nodes) {
    fail("joint stands at the top of the file, and takes a file for each node",
         R"(write joint("site{i}.csv" for i in nodes, key = "COLUMN"))");
  }
  const Call options = with_named_arguments(call, {});
  const ReadOptions reading = read_options(options);
  std::map<Index, Table> tables;
  at_each_place(files, [&](Evaluator& inner) {
    const Group& group = inner.context.group;
    const std::vector<Value> names = inner.items_of(files);
    if (names.empty()) {
      return;
    }
    inner.context.point_at(call.span);
    separate(group.size());
    if (names.size() > 1 ||
        !(is<Text>(names[0]) || (is<TableView>(names[0]) && extent_of(names[0]).is_scalar()))) {
      fail("joint takes the name of one file for each node");
    }
    if (const std::string name = Ids(names[0], context.environment.network, group).spelling(0, 0);
        !name.empty()) {
      tables[group.shape.members[0]] =
          context.environment.files.read({name, true, std::nullopt}, reading);
    }
  });
  context.point_at(call.span);
  return joint_of(options, tables);
}

Value Evaluator::list_over_network(const Expr& comprehension) {
  if (network_loop(comprehension) != &comprehension.operands[1]) {
    fail_at(comprehension.operands[1].span.begin,
            "in a list, the loop over the network must come first");
  }
  return over_network(
             comprehension, Atom::Kind::list, comprehension.span,
             [](Evaluator& /*inner*/, const std::vector<Value>& items) { return make_list(items); })
      .first;
}

std::optional<Value> Evaluator::call_over_network(const Expr& call) {
  const auto is_unnamed = [](const Expr& argument) { return argument.lead.text.empty(); };
  if (std::ranges::count_if(call.operands, is_unnamed) != 1 || !is_unnamed(call.operands[0]) ||
      network_loop(call.operands[0]) == nullptr) {
    return std::nullopt;
  }
  const Expr& comprehension = call.operands[0];
  if (!is_reduction(call.word)) {
    const FunctionPtr function = context.environment.registry.find(call.word);
    if (!function || !function->is_separable() || function->is_set()) {
      return std::nullopt;
    }
    return over_network(comprehension, Atom::Kind::sum, call.span,
                        [&](Evaluator& inner, const std::vector<Value>& items) {
                          return evaluate_call(inner.with_named_arguments(call, items));
                        })
        .first;
  }
  const bool is_min = call.word == "min";
  const bool is_extreme = is_min || call.word == "max";
  auto [value, count] =
      over_network(comprehension, is_extreme ? Atom::Kind::max : Atom::Kind::sum, call.span,
                   [&](Evaluator& inner, const std::vector<Value>& items) {
                     if (is_extreme) {
                       const Value own = extreme_of(inner.context, items, !is_min, call.span);
                       return is_min ? negate(own) : own;
                     }
                     Sum total;
                     std::ranges::for_each(items, [&](const Value& item) { total.add(item); });
                     return std::move(total).total();
                   });
  if (count == 0 && call.word != "sum") {
    fail(fmt::format("{} needs at least one item", call.word));
  }
  if (is_min && is<Linear>(value)) {
    context.group.atoms.back().is_negated = true;
  }
  if (call.word == "mean") {
    return multiply(value, "/", Array(count));
  }
  return is_min ? negate(value) : value;
}

}  // namespace netprox::elaborate
