#include <fmt/format.h>

#include "dsl/elaborate/composition/atoms.hpp"
#include "dsl/elaborate/composition/curvature.hpp"
#include "dsl/elaborate/joint/algebra.hpp"
#include "dsl/elaborate/joint/placed.hpp"
#include "dsl/elaborate/joint/sites.hpp"
#include "dsl/elaborate/terms/lowering.hpp"
#include "dsl/elaborate/terms/plain_terms.hpp"
#include "dsl/elaborate/terms/terms.hpp"
#include "dsl/elaborate/values/operators.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Expr;
using syntax::Span;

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

/// A chain between two constants as one term. Bounds that cross make the problem infeasible rather
/// than faulty, and so stay two terms.
bool add_two_sided(Context& context, const Expr& expr, const std::vector<Value>& sides) {
  const std::string& sign = expr.operands[1].lead.text;
  if (sides.size() != 3 || sign == "==" || sign != expr.operands[2].lead.text ||
      !is_constant(sides[0]) || !is_constant(sides[2])) {
    return false;
  }
  const Array lower = as_array(sides[sign == "<=" ? 0 : 2]);
  const Array upper = as_array(sides[sign == "<=" ? 2 : 0]);
  const Linear x = as_linear(sides[1]);
  const Extent extent = spread(spread(lower.extent(), x.extent()), upper.extent());
  if (extent.size() == 0 || !can_be_met(lower, upper) || flaw_in(x, context) ||
      curvature_of(x, context.group) != 0) {
    return false;
  }
  add_box(context, without_atoms(context, x).spread_to(extent), lower.dense(), upper.dense(),
          expr.span);
  return true;
}

/// The relation between sides k - 1 and k. Returns its number of rows.
std::size_t add_one_relation(Context& context, const Expr& expr, const std::vector<Value>& sides,
                             std::size_t k, const std::string& multiplier) {
  const syntax::Word& sign = expr.operands[k].lead;
  const Span span{expr.operands[k - 1].span.begin, expr.operands[k].span.end};
  context.point_at(sign.span);
  spread(extent_of(sides[k - 1]), extent_of(sides[k]));
  const Linear x = as_linear(sign.text == ">=" ? subtract(sides[k], sides[k - 1])
                                               : subtract(sides[k - 1], sides[k]));
  if (x.extent().size() == 0) {
    return 0;
  }
  require_convex(x, sign.text == "==" ? Role::equation : Role::at_most_zero, context);
  if (x.has_atoms() && sign.text != "==" && multiplier.empty()) {
    lower_at_most_zero(context, x, span);
    return x.extent().size();
  }
  const Linear affine = without_atoms(context, x);
  context.point_at(sign.span);
  Term& term = sign.text == "==" ? context.add_term(Term::Kind::equality, affine, span)
                                 : add_at_most_zero(context, affine, span);
  term.multiplier = multiplier;
  if (sides.size() > 2) {
    // The halves of a chain are told apart, from each other and from the whole, by their signs.
    term.source.line = context.environment.source.line(sign.span.begin);
    term.source.column = context.environment.source.column(sign.span.begin);
  }
  return x.extent().size();
}

std::size_t add_relations(Context& context, const Expr& expr, const std::vector<Value>& sides,
                          const std::string& multiplier) {
  context.point_at(expr.span);
  std::size_t rows = 0;
  if (!add_two_sided(context, expr, sides)) {
    for (std::size_t k = 1; k < sides.size(); ++k) {
      rows = add_one_relation(context, expr, sides, k, multiplier);
    }
  }
  return rows;
}

/// Each as an Array or a Linear.
std::vector<Value> settled(Context& context, const Expr& expr, std::vector<Value> sides) {
  align_rows(sides);
  for (std::size_t k = 0; k < sides.size(); ++k) {
    sides[k] = composed(context, sides[k]);
    context.point_at(expr.operands[k].span);
    sides[k] = is_constant(sides[k]) ? Value(as_array(sides[k])) : Value(as_linear(sides[k]));
  }
  return sides;
}

/// Each row's constraint stands at its home.
void add_joint_relations(Context& top, const Expr& expr, const std::vector<Value>& sides,
                         const std::string& multiplier) {
  if (!multiplier.empty()) {
    fail("a constraint on each row of a joint table cannot have a name",
         "one on a sum, a norm or a maximum of the rows can");
  }
  const std::vector<Joint> joints = on_same_rows(top, sides);
  for (std::size_t k = 1; k < sides.size(); ++k) {
    const Joint gap = joint_sum(top, joints[k - 1], opposite(top, joints[k]));
    const Placed placed = Placed::by_row(top, gap, expr.span);
    at_each(top, Group::Kind::nodes, placed.sites(), expr.span, [&](Context& site, Index node) {
      std::vector<Value> at_site(sides.size(), Array(0.0));
      at_site[k - 1] = placed.at(site, node);
      add_one_relation(site, expr, at_site, k, {});
    });
  }
}

/// The items of a comprehension make one constraint: each side is theirs, one after another.
std::vector<Value> stacked_sides(Evaluator& evaluator, const Expr& comprehension) {
  std::vector<std::vector<Value>> parts(comprehension.operands[0].operands.size());
  evaluator.for_each_item(comprehension, [&](const Expr& item) {
    const std::vector<Value> sides = settled(evaluator.context, item, evaluator.operands_of(item));
    evaluator.context.point_at(item.operands[1].lead.span);
    Extent extent;
    for (const Value& side : sides) {
      extent = spread(extent, extent_of(side));
    }
    for (std::size_t k = 0; k < sides.size(); ++k) {
      const Linear side = as_linear(sides[k]).spread_to(extent);
      parts[k].push_back(is<Linear>(sides[k]) ? Value(side) : Value(side.offset));
    }
  });
  std::vector<Value> sides;
  sides.reserve(parts.size());
  for (const std::vector<Value>& side : parts) {
    sides.push_back(stack(side));
  }
  return sides;
}

/// The sign that a bound gives all the entries of a variable. Throws Split where members differ.
Sign sign_within(const Value& bound, bool is_lower) {
  if (!is<Array>(bound)) {
    return either_sign;
  }
  const Numbers numbers = std::get<Array>(bound).dense();
  const Numbers is_beyond_0 = Numbers::each(numbers.members(), [&](std::size_t m) {
    return std::all_of(numbers.of(m), numbers.of(m) + numbers.size(),
                       [=](double x) { return is_lower ? x >= 0 : x <= 0; });
  });
  return is_beyond_0.uniform().are_all(1) ? times_sign(is_lower ? 1 : -1, may_be_positive)
                                          : either_sign;
}

/// A bound on a port holds on each edge.
void spread_over_ports(std::vector<Value>& sides, std::size_t subject) {
  const Ports ports = std::get<Ports>(sides[subject]);
  for (Value& side : sides) {
    if (!is<Ports>(side) && !extent_of(side).is_scalar()) {
      spread(extent_of(side), extent_of(ports.size, ports.cols));
      side = stack(std::vector(ports.degree, side));
    }
  }
  sides[subject] = ports.stacked();
}

}  // namespace

std::size_t add_constraint(Evaluator& evaluator, const Expr& expr, const std::string& multiplier) {
  const bool has_loops = expr.kind == Expr::Kind::comprehension;
  const Expr& relation = has_loops ? expr.operands[0] : expr;
  check_form(relation, !multiplier.empty());
  Context& context = evaluator.context;
  std::vector<Value> sides =
      has_loops ? stacked_sides(evaluator, expr) : evaluator.operands_of(expr);
  if (any_joint(sides)) {
    add_joint_relations(context, expr, sides, multiplier);
    return 0;
  }
  return add_relations(context, relation,
                       has_loops ? sides : settled(context, expr, std::move(sides)), multiplier);
}

Sign add_bounds(Evaluator& evaluator, const Expr& relation) {
  check_form(relation, false);
  const std::size_t subject = relation.operands.size() == 3 ? 1 : 0;
  std::vector<Value> sides = evaluator.operands_of(relation);
  if (is<Ports>(sides[subject])) {
    spread_over_ports(sides, subject);
  }
  sides = settled(evaluator.context, relation, std::move(sides));
  Sign sign = either_sign;
  for (std::size_t k = 1; k < sides.size(); ++k) {
    const bool is_before = k == subject;
    sign &= sign_within(sides[is_before ? k - 1 : k],
                        (relation.operands[k].lead.text == "<=") == is_before);
  }
  add_relations(evaluator.context, relation, sides, {});
  return sign;
}

}  // namespace netprox::elaborate
