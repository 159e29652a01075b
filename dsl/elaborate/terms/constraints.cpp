#include <fmt/core.h>

#include <cmath>
#include <limits>

#include "dsl/elaborate/terms/terms.hpp"
#include "dsl/elaborate/values/operators.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Expr;
using syntax::Span;

constexpr double infinity = std::numeric_limits<double>::infinity();

void check_form(const Expr& expr, bool is_named) {
  if (expr.kind == Expr::Kind::disjunction) {
    fail_at(expr.span.begin, "a constraint with 'or' is not convex");
  }
  if (expr.kind != Expr::Kind::relation) {
    fail_at(expr.span.begin, "expected a constraint such as A == B, A <= B or A >= B",
            expr.kind == Expr::Kind::conjunction ? "give each constraint a 'subject to' of its own"
                                                 : "a set such as l2_ball(x) goes after 'cost'");
  }
  for (const Expr& side : std::span(expr.operands).subspan(1)) {
    const auto& [sign, span] = side.lead;
    if (sign == "<" || sign == ">") {
      fail_at(span.begin, "a constraint cannot be strict", fmt::format("write {}=", sign));
    }
    if (sign == "!=") {
      fail_at(span.begin, "a constraint with != is not convex");
    }
  }
  if (is_named && expr.operands.size() > 2) {
    fail_at(expr.operands[2].lead.span.begin, "a named constraint can have only one relation",
            "write each half of the chain as a constraint with a name of its own");
  }
}

Term box_term(const Linear& x, const Numbers& lower, const Numbers& upper, Span span,
              Evaluator& evaluator) {
  const Registry& registry = evaluator.environment().registry;
  Cost cost{registry.find_bundled("box"), x, {x.extent().size()}, {}, Array(1.0), span};
  if (!cost.function) {
    std::string places;
    for (const std::filesystem::path& place : registry.places()) {
      places += (places.empty() ? " " : ", ") + place.string();
    }
    fail("an inequality needs the bundled function 'box', which was not found",
         "looked for plugins in" + (places.empty() ? " no folder" : places));
  }
  for (const Parameter& parameter : cost.function->parameters()) {
    cost.parameters.push_back(parameter.name == "lower" ? lower : upper);
  }
  return function_term(cost, evaluator);
}

/// x <= 0. An entry whose constant is -inf holds anyway: it gets the bound inf instead.
Term at_most_zero(const Linear& x, Span span, Evaluator& evaluator) {
  const Numbers offset = x.offset.dense();
  if (const auto bad = offset.find([](double b) { return b == infinity; })) {
    fail("no number can meet this bound: it is infinite on the wrong side", {}, bad->member);
  }
  if (!offset.find([](double b) { return b == -infinity; })) {
    return box_term(x, Numbers(-infinity), Numbers(0.0), span, evaluator);
  }
  const auto mapped = [&](const auto& map) {
    return Numbers::make(offset.size(), offset.members(), [&](std::size_t m, double* out) {
      std::transform(offset.of(m), offset.of(m) + offset.size(), out, map);
    });
  };
  const Array finite(mapped([](double b) { return std::isinf(b) ? 0 : b; }));
  const Numbers upper = mapped([](double b) { return std::isinf(b) ? infinity : 0; });
  return box_term({x.map, finite}, Numbers(-infinity), upper, span, evaluator);
}

/// Whether some x meets lower <= x <= upper. Throws Split where members differ in that.
bool can_be_met(const Array& lower, const Array& upper) {
  const Numbers low = lower.dense();
  const Numbers high = upper.dense();
  const std::size_t size = spread(lower.extent(), upper.extent()).size();
  const Numbers verdicts = Numbers::each(joint_members(low, high), [&](std::size_t m) {
    for (std::size_t k = 0; k < size; ++k) {
      const double a = low.of(m)[low.size() == 1 ? 0 : k];
      const double b = high.of(m)[high.size() == 1 ? 0 : k];
      if (a > b || a == infinity || b == -infinity) {
        return false;
      }
    }
    return true;
  });
  return verdicts.uniform().are_all(1);
}

/// A chain between two constants as one term. Bounds that cross make the problem infeasible rather
/// than faulty, and so stay two terms.
std::optional<Term> two_sided(const Expr& expr, const std::vector<Value>& sides,
                              Evaluator& evaluator) {
  const std::string& sign = expr.operands[1].lead.text;
  if (sides.size() != 3 || sign == "==" || sign != expr.operands[2].lead.text ||
      !is_constant(sides[0]) || !is_constant(sides[2])) {
    return std::nullopt;
  }
  const Array lower = as_array(sides[sign == "<=" ? 0 : 2]);
  const Array upper = as_array(sides[sign == "<=" ? 2 : 0]);
  const Linear x = as_linear(sides[1]);
  const Extent extent = spread(spread(lower.extent(), x.extent()), upper.extent());
  if (extent.size() == 0 || !can_be_met(lower, upper)) {
    return std::nullopt;
  }
  return box_term(x.spread_to(extent), lower.dense(), upper.dense(), expr.span, evaluator);
}

/// The relation between sides k - 1 and k, unless it has no entries.
std::optional<Term> one_relation(const Expr& expr, const std::vector<Value>& sides, std::size_t k,
                                 Evaluator& evaluator) {
  const syntax::Word& sign = expr.operands[k].lead;
  const Span span{expr.operands[k - 1].span.begin, expr.operands[k].span.end};
  evaluator.point_at(sign.span);
  spread(extent_of(sides[k - 1]), extent_of(sides[k]));
  const Linear x = as_linear(sign.text == ">=" ? subtract(sides[k], sides[k - 1])
                                               : subtract(sides[k - 1], sides[k]));
  if (x.extent().size() == 0) {
    return std::nullopt;
  }
  return sign.text == "==" ? plain_term(Term::Kind::equality, x, span, evaluator)
                           : at_most_zero(x, span, evaluator);
}

}  // namespace

std::vector<Term> constraint_terms(const Expr& expr, const std::string& multiplier,
                                   Evaluator& evaluator) {
  check_form(expr, !multiplier.empty());
  std::vector<Value> sides = evaluator.operands_of(expr);
  align_rows(sides);
  for (std::size_t k = 0; k < sides.size(); ++k) {
    evaluator.point_at(expr.operands[k].span);
    sides[k] = is_constant(sides[k]) ? Value(as_array(sides[k])) : Value(as_linear(sides[k]));
  }
  evaluator.point_at(expr.span);
  if (auto term = two_sided(expr, sides, evaluator)) {
    return {std::move(*term)};
  }
  std::vector<Term> terms;
  for (std::size_t k = 1; k < sides.size(); ++k) {
    if (auto term = one_relation(expr, sides, k, evaluator)) {
      term->multiplier = multiplier;
      if (sides.size() > 2) {
        // The halves of a chain are told apart, from each other and from the whole, by their signs.
        const syntax::SourceFile& source = evaluator.environment().source;
        term->source.line = source.line(expr.operands[k].lead.span.begin);
        term->source.column = source.column(expr.operands[k].lead.span.begin);
      }
      terms.push_back(std::move(*term));
    }
  }
  return terms;
}

}  // namespace netprox::elaborate
