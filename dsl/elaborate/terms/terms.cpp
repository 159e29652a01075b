#include "dsl/elaborate/terms/terms.hpp"

#include <fmt/core.h>

#include "dsl/elaborate/builtins/plugin_calls.hpp"
#include "dsl/elaborate/values/operators.hpp"

namespace netprox::elaborate {
namespace {

void require_convex(const Cost& cost) {
  if (const auto bad = cost.weight.dense().find([](double weight) { return weight < 0; })) {
    fail(fmt::format("{} has the weight {}, so the cost is not convex", cost.function->name(),
                     bad->number),
         "the weight of a cost function must be at least 0", bad->member);
  }
}

}  // namespace

Term plain_term(Term::Kind kind, const Linear& linear, syntax::Span span, Evaluator& evaluator) {
  evaluator.point_at(span);
  check_total_size(
      static_cast<double>(linear.map.rows()) * static_cast<double>(evaluator.group().size()),
      "this expression has");
  const Sparse map = linear.map.without_zeros();
  const Numbers offset = linear.offset.dense();
  require_finite(map.values(), "a factor of a variable");
  require_finite(offset, "a constant in a cost or an equation");

  const syntax::SourceFile& source = evaluator.environment().source;
  Term term;
  term.kind = kind;
  term.map = {map.row_start(), map.columns(), map.values().constants(), offset.constants()};
  term.source = {source.name(), source.line(span.begin), source.column(span.begin),
                 source.spelling(span)};
  return term;
}

Term function_term(const Cost& cost, Evaluator& evaluator) {
  Term term = plain_term(Term::Kind::function, cost.argument, cost.span, evaluator);
  term.function = cost.function;
  term.part_sizes = cost.part_sizes;
  term.weight = cost.weight.dense().constants();
  for (const Numbers& parameter : cost.parameters) {
    term.arguments.push_back(parameter.constants());
  }
  check_with_plugin(cost);
  return term;
}

std::vector<Term> cost_terms(const syntax::Expr& expr, Evaluator& evaluator) {
  std::vector<Term> terms;
  for (const Cost& cost : as_costs(evaluator.evaluate(expr), expr.span)) {
    evaluator.point_at(cost.span);
    if (!cost.function) {
      const Linear weighted = scaled(cost.argument, cost.weight);
      terms.push_back(plain_term(Term::Kind::linear, weighted, cost.span, evaluator));
      continue;
    }
    require_convex(cost);
    if (cost.argument.extent().size() > 0) {
      terms.push_back(function_term(cost, evaluator));
    }
  }
  return terms;
}

}  // namespace netprox::elaborate
