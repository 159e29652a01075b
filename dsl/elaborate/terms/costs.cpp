#include <fmt/format.h>

#include "dsl/elaborate/composition/atoms.hpp"
#include "dsl/elaborate/composition/curvature.hpp"
#include "dsl/elaborate/terms/lowering.hpp"
#include "dsl/elaborate/terms/plain_terms.hpp"
#include "dsl/elaborate/terms/terms.hpp"
#include "dsl/elaborate/values/operators.hpp"

namespace netprox::elaborate {
namespace {

void require_no_negative_weight(const Cost& cost) {
  if (const auto bad = cost.weight.dense().find([](double weight) { return weight < 0; })) {
    fail(fmt::format("{} has the weight {}, so the cost is not convex", cost.function->name(),
                     bad->number),
         "the weight of a cost function must be at least 0", bad->member);
  }
}

/// `whole` is the span of the statement's expression.
void add_part(Context& context, const Cost& cost, syntax::Span whole) {
  context.point_at(cost.span);
  if (cost.at_sites) {
    require_no_negative_weight(cost);
    cost.at_sites(context, [&](Context& site, const Cost& own) { add_part(site, own, whole); });
  } else if (cost.argument.has_atoms()) {
    const Linear x = as_linear(composed(context, Costs{cost}));
    require_convex(x, Role::cost, context);
    lower_cost(context, x, cost.function ? cost.span : whole);
  } else if (!cost.function) {
    context.add_term(Term::Kind::linear, scaled(cost.argument, cost.weight), cost.span);
  } else {
    require_no_negative_weight(cost);
    if (cost.argument.extent().size() > 0) {
      add_function(context, cost);
    }
  }
}

}  // namespace

void add_cost(Evaluator& evaluator, const syntax::Expr& expr) {
  Value value = expr.kind == syntax::Expr::Kind::comprehension ? evaluator.total_of(expr).first
                                                               : evaluator.evaluate(expr);
  for (const Cost& cost : as_costs(std::move(value), expr.span)) {
    add_part(evaluator.context, cost, expr.span);
  }
}

}  // namespace netprox::elaborate
