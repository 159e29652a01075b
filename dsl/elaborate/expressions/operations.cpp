// Chains of operators.
#include <array>

#include "dsl/elaborate/composition/nonlinear.hpp"
#include "dsl/elaborate/expressions/evaluator.hpp"
#include "dsl/elaborate/joint/algebra.hpp"
#include "dsl/elaborate/joint/statistics.hpp"
#include "dsl/elaborate/scope/compare.hpp"
#include "dsl/elaborate/scope/warnings.hpp"
#include "dsl/elaborate/values/operators.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Expr;

/// Watches a chain for x' * A * ... * x, in which the product of the first factors no longer shows
/// x.
class FormWatch {
 public:
  void note(const Value& left, std::string_view sign, const Value& right) {
    const bool goes_on = sign == "*" && is<Linear>(left) && is_constant(right) &&
                         !is<Text>(right) && extent_of(left).rows == 1 && extent_of(left).cols > 1;
    if (!goes_on) {
      row_.reset();
      factors_.clear();
    } else if (row_ || !extent_of(right).is_scalar()) {
      row_ = row_ ? row_ : std::get<Linear>(left);
      factors_.push_back(right);
    }
  }

  std::optional<Value> closed_by(Context& context, std::string_view sign, const Value& right,
                                 Written written) const {
    if (!row_ || sign != "*" || !is<Linear>(right)) {
      return std::nullopt;
    }
    Array matrix = as_array(factors_.front());
    for (const Value& factor : std::span(factors_).subspan(1)) {
      matrix = product(matrix, as_array(factor));
    }
    return form_of(context, *row_, matrix, std::get<Linear>(right), written);
  }

 private:
  std::optional<Linear> row_;
  std::vector<Value> factors_;
};

}  // namespace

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
    const auto fault = context.attempt([&] {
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
  Value truth = Array(1.0);
  Value left = composed(context, evaluate(expr.operands[0]));
  for (const Expr& side : std::span(expr.operands).subspan(1)) {
    Value right = composed(context, evaluate(side));
    const auto& [sign, span] = side.lead;
    context.point_at(span);
    Value holds = Array(0.0);
    if (is<Joint>(left) || is<Joint>(right)) {
      holds = joint_relation({left, right}, side.lead, expr.span);
    } else if (is<Linear>(left) || is<Linear>(right)) {
      holds = compared(context, left, sign, right, {expr.span, span.begin});
    } else {
      const Ids a(left, context.environment.network, context.group);
      const Ids b(right, context.environment.network, context.group);
      holds = compare(a, sign, b);
      review_comparison(left, sign, right, span.begin, context.environment);
    }
    if (&side == &expr.operands[1]) {
      truth = holds;
    } else if (is<Joint>(truth) || is<Joint>(holds)) {
      truth = joint_product(context, truth, ".*", holds, {expr.span, span.begin});
    } else {
      truth = extreme_of(context, {truth, holds}, false, expr.span);
    }
    left = std::move(right);
  }
  return truth;
}

Value Evaluator::joint_relation(const std::vector<Value>& sides, const syntax::Word& sign,
                                syntax::Span span) {
  for (std::size_t k = 0; k < 2; ++k) {
    if (is<Text>(sides[k])) {
      if (auto holds = compared_with_text(context, std::get<Joint>(sides[1 - k]), sign,
                                          std::get<Text>(sides[k]).text)) {
        return std::move(*holds);
      }
    }
  }
  return by_entry(context, sides, [&sign, span](Context& site, std::vector<Value> pair) -> Value {
    if (is<Linear>(pair[0]) || is<Linear>(pair[1])) {
      return compared(site, pair[0], sign.text, pair[1], {span, sign.span.begin});
    }
    const Network& network = site.environment.network;
    return compare({pair[0], network, site.group}, sign.text, {pair[1], network, site.group});
  });
}

Value Evaluator::sum(const Expr& expr) {
  std::vector<Value> values = operands_of(expr);
  if (any_joint(values)) {
    // The first sum must have the joint table in it.
    const auto first = std::ranges::find_if(values, is<Joint>) - values.begin();
    const auto term = [&](std::size_t k) {
      return expr.operands[k].lead.text == "-" ? opposite(context, composed(context, values[k]))
                                               : values[k];
    };
    Value total = term(first);
    for (std::ptrdiff_t k = 0; k < std::ssize(values); ++k) {
      total = k == first ? total : joint_sum(context, total, term(k));
    }
    return total;
  }
  align_rows(values);
  const bool has_vector = std::ranges::any_of(values, [](const Value& value) {
    return (is<Linear>(value) || is<Array>(value) || is<TableView>(value)) &&
           !extent_of(value).is_scalar();
  });
  Sum total;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Expr& term = expr.operands[k];
    const Value value =
        has_vector && is<Costs>(values[k]) ? composed(context, values[k]) : std::move(values[k]);
    context.point_at(term.span);
    total.add(term.lead.text == "-" ? negate(value) : value, term.span);
  }
  context.point_at(expr.span);
  return std::move(total).total();
}

Value Evaluator::product(const Expr& expr) {
  Value left = operand(expr.operands[0]);
  FormWatch form;
  for (const Expr& factor : std::span(expr.operands).subspan(1)) {
    std::array<Value, 2> pair{std::move(left), operand(factor)};
    const auto& [sign, span] = factor.lead;
    if (sign.front() == '.') {
      align_rows(pair);
    }
    context.point_at(span);
    const Written written{{expr.operands[0].span.begin, factor.span.end}, span.begin};
    if (any_joint(pair)) {
      const auto power = [written](Context& site, std::vector<Value> parts) {
        return raised(site, parts[0], parts[1], written);
      };
      left = expr.kind == Expr::Kind::power
                 ? by_entry(context, {pair[0], pair[1]}, power)
                 : joint_product(context, pair[0], sign, pair[1], written);
      continue;
    }
    if (expr.kind == Expr::Kind::power) {
      return raised(context, pair[0], pair[1], written);
    }
    std::optional<Value> quadratic = form.closed_by(context, sign, pair[1], written);
    left = quadratic ? std::move(*quadratic) : times(context, pair[0], sign, pair[1], written);
    form.note(pair[0], sign, pair[1]);
  }
  return left;
}

}  // namespace netprox::elaborate
