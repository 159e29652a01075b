// Loops over all nodes or all edges. Each item is worked out at its own place, and stays there.
#include <fmt/core.h>

#include "dsl/elaborate/composition/curvature.hpp"
#include "dsl/elaborate/composition/nonlinear.hpp"
#include "dsl/elaborate/expressions/evaluator.hpp"
#include "dsl/elaborate/expressions/loops.hpp"
#include "dsl/elaborate/scope/sweep.hpp"
#include "dsl/elaborate/values/operators.hpp"
#include "framework/model/bytes.hpp"
#include "framework/rewrite/reports.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Expr;

/// All that the top learns of the items.
struct Tally {
  double count = 0;
  std::optional<Extent> extent;
  bool has_variables = false;
  Curvature curvature = 0;
  Sign sign = 0;
  std::optional<Fault> flaw;

  void add(const Tally& more) {
    if (extent && more.extent && *extent != *more.extent) {
      fail(fmt::format("the items must have one size at all places, but here are {} and {}",
                       extent->describe(), more.extent->describe()));
    }
    count += more.count;
    extent = extent ? extent : more.extent;
    has_variables = has_variables || more.has_variables;
    curvature |= more.curvature;
    sign |= more.sign;
    flaw = flaw ? flaw : more.flaw;
  }

  Tally of_all_ranks(Transport& transport) const {
    ByteWriter out;
    out << count << extent << has_variables << curvature << sign;
    if (flaw) {
      out << flaw->message << flaw->hint << flaw->at;
    }
    Tally all;
    for (const std::string& bytes : transport.all_gather(out.bytes())) {
      ByteReader in(bytes);
      Tally more;
      in >> more.count >> more.extent >> more.has_variables >> more.curvature >> more.sign;
      if (!in.at_end()) {
        Fault& fault = more.flaw.emplace();
        in >> fault.message >> fault.hint >> fault.at;
      }
      all.add(more);
    }
    return all;
  }
};

Group::Kind kind_of(const Expr& loop) {
  return loop.operands[0].word == "edges" ? Group::Kind::edges : Group::Kind::nodes;
}

/// The groups that a loop runs over: this rank's; or, where only columns are needed, one of all
/// places.
class Places {
 public:
  Places(Environment& environment, Group::Kind kind, bool are_own)
      : environment_(environment), kind_(kind), are_own_(are_own) {
    const Graph& graph = environment.graph();
    if (!are_own) {
      all_ = group_of_all(kind, kind == Group::Kind::nodes ? graph.num_nodes() : graph.num_edges());
    }
  }

  std::vector<Group>& groups() { return are_own_ ? environment_.groups(kind_) : all_; }
  Transport& transport() const { return are_own_ ? environment_.transport : single_process(); }

  /// A cut edge is on two ranks, and counts at its first end.
  bool counts(Index place) const {
    const std::vector<int>& ranks = environment_.rank_of_node;
    return !are_own_ || ranks.empty() || kind_ == Group::Kind::nodes ||
           ranks[environment_.graph().edges()[place].from] == transport().rank();
  }

  void sweep(syntax::Span start, const Sweep::Step& step) {
    Sweep sweep(environment_, kind_, transport());
    sweep.agree();
    sweep.for_each(groups(), start, step);
    sweep.agree();
  }

  /// Of items with no variable, which it removes.
  Numbers reduced(std::size_t atom, Atom::Kind kind) {
    std::vector<Addition> parts;
    for (Group& group : groups()) {
      if (const auto item = group.items.extract(atom)) {
        const Numbers numbers = item.mapped().offset.dense();
        Addition& part = parts.emplace_back();
        part.quantity.size = numbers.size();
        for (std::size_t m = 0; m < group.size(); ++m) {
          if (counts(group.shape.members[m])) {
            part.places.push_back(group.shape.members[m]);
            part.numbers.insert(part.numbers.end(), numbers.of(m), numbers.of(m) + numbers.size());
          }
        }
      }
    }
    return Numbers(reduce(reduction_of(kind), parts, transport()).numbers);
  }

 private:
  Environment& environment_;
  Group::Kind kind_;
  bool are_own_;
  std::vector<Group> all_;
};

Atom atom_of(const Tally& tally, Atom::Kind kind, Group::Kind over, std::size_t size,
             syntax::Span span) {
  Atom atom;
  atom.kind = kind;
  atom.over = over;
  atom.size = size;
  atom.call.span = span;
  atom.curvature = static_cast<Curvature>(tally.curvature | (kind == Atom::Kind::max ? convex : 0));
  atom.signs = Numbers(tally.sign);
  if (kind == Atom::Kind::list) {
    atom.flaw = std::make_shared<const Fault>(Fault{
        "this needs the values of the whole network in one place, so only a report can use it",
        "over nodes or edges a cost or a constraint can take sum, mean, max, min and separable "
        "functions such as l1; for a 2-norm, write sum(i.x^2 for i in nodes) <= r^2",
        0, span.begin});
  } else if (tally.flaw) {
    atom.flaw = std::make_shared<const Fault>(*tally.flaw);
  }
  return atom;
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
  Places places(environment, over,
                needs_places(comprehension, environment.block_names) ||
                    mentions(comprehension, has_variables_at_top));
  const std::size_t number = environment.top.atoms.size();
  Tally own;
  places.sweep(span, [&](Context& place) {
    Evaluator inner = at_place(place, comprehension);
    const std::vector<Value> items = inner.items_of(comprehension);
    if (items.empty()) {
      return;
    }
    place.point_at(span);
    const Value value = composed(place, combine(inner, items));
    const Linear item = as_linear(value);
    const auto members =
        std::ranges::count_if(place.group.shape.members, [&](Index k) { return places.counts(k); });
    const std::optional<Extent> extent =
        kind == Atom::Kind::list ? Extent{item.extent().cols, 1} : item.extent();
    own.add({static_cast<double>(members) * static_cast<double>(items.size()),
             is_shapeless(value) ? std::nullopt : extent, is<Linear>(value),
             curvature_of(item, place.group), sign_of(item, place.group), flaw_in(item, place)});
    if (!is_shapeless(value) || kind != Atom::Kind::sum) {
      place.group.items.insert_or_assign(number, item);
    }
  });
  context.point_at(span);
  const Tally all = own.of_all_ranks(places.transport());
  Extent extent = all.extent.value_or(Extent());
  if (kind == Atom::Kind::list) {
    extent = {static_cast<std::size_t>(all.count), extent.size()};
  }
  if (all.has_variables) {
    return {add_atom(context, atom_of(all, kind, over, extent.size(), span)).reshaped(extent),
            all.count};
  }
  const Numbers numbers = places.reduced(number, kind);
  return {numbers.size() == extent.size() ? Array(extent, numbers) : shapeless_zero(), all.count};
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
