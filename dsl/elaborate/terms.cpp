#include "dsl/elaborate/terms.hpp"

#include <fmt/core.h>

#include "dsl/elaborate/operators.hpp"

namespace netprox::elaborate {
namespace {

void check_with_plugin(const Term& term, std::size_t members) {
  std::vector<netprox_argument> arguments;
  bool any_varies = false;
  for (const Constants& argument : term.arguments) {
    arguments.push_back({argument.of(0), argument.size(), argument.stride()});
    any_varies |= !argument.is_shared();
  }
  const netprox_batch batch{sizeof(netprox_batch),  any_varies ? members : 1, term.map.rows(),
                            term.part_sizes.size(), term.part_sizes.data(),   arguments.data()};
  if (const auto refusal = term.function->check(batch)) {
    const std::string& name = term.function->name();
    const bool is_named = refusal->message.starts_with(name);
    fail(is_named ? refusal->message : fmt::format("{}: {}", name, refusal->message), {},
         std::min(refusal->instance, batch.count - 1));
  }
}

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
  check_with_plugin(term, evaluator.group().size());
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
