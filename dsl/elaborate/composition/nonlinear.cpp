#include "dsl/elaborate/composition/nonlinear.hpp"

#include <cmath>

#include "dsl/elaborate/composition/arithmetic.hpp"
#include "dsl/elaborate/values/operators.hpp"
#include "dsl/elaborate/values/plugin_calls.hpp"

namespace netprox::elaborate {
namespace {

enum class Exponent : std::uint8_t { negative, zero, root, one, two, even, other };

Exponent kind_of_exponent(double p) {
  if (p <= 0) {
    return p == 0 ? Exponent::zero : Exponent::negative;
  }
  if (p <= 1) {
    return p == 1 ? Exponent::one : Exponent::root;
  }
  if (std::fmod(p, 2) != 0) {
    return Exponent::other;
  }
  return p == 2 ? Exponent::two : Exponent::even;
}

Value power_of_variables(Context& context, const Value& x, const Numbers& p, syntax::Span span) {
  require_finite(p, "an exponent");
  const Numbers kinds = Numbers::each(
      p.members(), [&](std::size_t m) { return static_cast<int>(kind_of_exponent(*p.of(m))); });
  switch (static_cast<Exponent>(*kinds.uniform().of(0))) {
    case Exponent::negative:
      return apply(context,
                   {.function = "inv_power",
                    .parts = {x},
                    .parameters = {entrywise(Unary::negate, Array(p)).dense()},
                    .evaluator = arithmetic(
                        [](const double* base, double q) { return std::pow(*base, -q); })},
                   span);
    case Exponent::zero:
      return Array(extent_of(x), Numbers::filled(extent_of(x).size(), 1));
    case Exponent::root:
      return apply(context,
                   {.function = "neg_root",
                    .parts = {x},
                    .parameters = {p},
                    .is_negated = true,
                    .hint = "a root takes a concave argument; sqrt(sum_squares(x)) is l2(x), and "
                            "sqrt(x^2 + y^2) is l2(x, y)"},
                   span);
    case Exponent::one:
      return x;
    case Exponent::two:
      return apply(context, {"sum_squares", {x}}, span);
    case Exponent::even:
      return apply(context, {"power", {x}, true, {p}}, span);
    case Exponent::other:
      break;
  }
  return apply(
      context,
      {.function = "pos_power",
       .parts = {x},
       .parameters = {p},
       .evaluator = arithmetic([](const double* base, double q) { return std::pow(*base, q); })},
      span);
}

/// norm(x)^2 needs no epigraph.
std::optional<Costs> squared_norm(const Value& base, const Value& exponent,
                                  const Registry& registry, syntax::Span span) {
  const auto* costs = std::get_if<Costs>(&base);
  if (costs == nullptr || costs->size() != 1 || !is_constant(exponent) ||
      !as_array(exponent).extent().is_scalar() || !as_array(exponent).dense().are_all(2) ||
      !costs->front().function || costs->front().function != registry.find_bundled("l2")) {
    return std::nullopt;
  }
  Cost squares = costs->front();
  squares.function = bundled_function(registry, "sum_squares");
  squares.weight = entrywise(Binary::multiply, squares.weight, squares.weight);
  squares.span = span;
  return Costs{std::move(squares)};
}

FunctionPtr comparison(std::string_view sign) {
  if (sign == "==" || sign == "!=") {
    return sign == "==" ? arithmetic([](const double* x) { return x[0] == x[1]; })
                        : arithmetic([](const double* x) { return x[0] != x[1]; });
  }
  return sign.back() == '=' ? arithmetic([](const double* x) { return x[0] <= x[1]; })
                            : arithmetic([](const double* x) { return x[0] < x[1]; });
}

}  // namespace

Value only_for_reports(Context& context, std::vector<Value> parts, FunctionPtr evaluator,
                       Fault flaw, syntax::Span span) {
  return apply(
      context,
      {.parts = std::move(parts), .evaluator = std::move(evaluator), .flaw = std::move(flaw)},
      span);
}

Value raised(Context& context, const Value& base, const Value& exponent, Written written) {
  if (auto squares = squared_norm(base, exponent, context.environment.registry, written.span)) {
    return std::move(*squares);
  }
  const Value x = composed(context, base);
  const Value p = composed(context, exponent);
  context.point_at({written.sign, written.sign});
  if (!is<Linear>(x) && !is<Linear>(p)) {
    const Array left = as_array(x);
    return is_shapeless(x) && !as_array(p).dense().find([](double q) { return q <= 0; })
               ? x
               : entrywise(Binary::power, left, as_array(p));
  }
  if (!is<Linear>(x)) {
    return apply(context, {"sum_exp", {multiply(entrywise(Unary::log, as_array(x)), ".*", p)}},
                 written.span);
  }
  if (!is<Linear>(p) && extent_of(p).is_scalar()) {
    return power_of_variables(context, x, as_array(p).dense(), written.span);
  }
  return only_for_reports(
      context, {x, p}, arithmetic([](const double* pair) { return std::pow(pair[0], pair[1]); }),
      {"a power of a variable is convex or concave only for one constant exponent",
       "for an exponent for each entry, write [x[k]^p[k] for k in 1:len(x)]", 0, written.sign},
      written.span);
}

Value compared(Context& context, const Value& a, std::string_view sign, const Value& b,
               Written written) {
  const bool is_reversed = sign.front() == '>';
  return only_for_reports(
      context, {is_reversed ? b : a, is_reversed ? a : b}, comparison(sign),
      {"a comparison of variables is a constraint, not a convex value",
       "it can follow 'subject to', one to a statement, or stand in a report", 0, written.sign},
      written.span);
}

Value extreme_of(Context& context, const std::vector<Value>& parts, bool is_max,
                 syntax::Span span) {
  std::optional<Array> constant;
  std::vector<Value> varying;
  for (const Value& part : parts) {
    if (is<Linear>(part)) {
      varying.push_back(is_max ? part : negate(part));
    } else {
      constant = constant ? entrywise(is_max ? Binary::max : Binary::min, *constant, as_array(part))
                          : as_array(part);
    }
  }
  if (varying.empty() || parts.size() == 1) {
    return varying.empty() ? Value(*constant) : parts[0];
  }
  if (constant) {
    varying.push_back(is_max ? *constant : negate(*constant));
  }
  if (!constant || varying.size() > 2) {
    return apply(context, {.function = "max_entry", .parts = varying, .is_negated = !is_max}, span);
  }
  // max(u, c) = c + pos(u - c), which is separable.
  Sum total;
  total.add(*constant);
  total.add(
      apply(context,
            {.function = "pos", .parts = {subtract(varying[0], varying[1])}, .is_negated = !is_max},
            span));
  return std::move(total).total();
}

}  // namespace netprox::elaborate
