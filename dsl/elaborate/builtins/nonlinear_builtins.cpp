// The functions of the language that are not affine. On variables each stands for a bundled one.
#include <fmt/format.h>

#include <cmath>

#include "dsl/elaborate/builtins/calls.hpp"
#include "dsl/elaborate/composition/arithmetic.hpp"
#include "dsl/elaborate/composition/nonlinear.hpp"
#include "dsl/elaborate/values/operators.hpp"
#include "dsl/elaborate/values/plugin_calls.hpp"

namespace netprox::elaborate {
namespace {

Value applied(const Call& call, const Application& application) {
  return apply(call.context, application, call.expr.span);
}

Written whole_of(const Call& call) { return {call.expr.span, call.expr.span.begin}; }

/// A port stands for all its entries.
Value entries_of(const Value& value) { return is<Ports>(value) ? stack({value}) : value; }

Array extreme_entry(const Array& a, bool is_max) {
  const Numbers& stored = a.stored();
  const bool has_unstored_zero = stored.size() < a.extent().size();
  return Array(Numbers::each(a.members(), [&](std::size_t m) {
    double best = has_unstored_zero ? 0 : *stored.of(m);
    for (const double x : std::span(stored.of(m), stored.size())) {
      best = is_max ? std::max(best, x) : std::min(best, x);
    }
    return best;
  }));
}

template <bool IsMax>
Value extreme(const Call& call) {
  if (call.unnamed.size() > 1) {
    return extreme_of(call.context, call.unnamed, IsMax, call.expr.span);
  }
  const Value x = call.unnamed.empty() ? Array(Numbers()) : entries_of(call[0]);
  if (extent_of(x).size() == 0) {
    fail(fmt::format("{} needs at least one entry", call.expr.word));
  }
  if (!is<Linear>(x)) {
    return extreme_entry(as_array(x), IsMax);
  }
  return applied(call, {.function = "max_entry",
                        .parts = {IsMax ? x : negate(x)},
                        .by_entry = false,
                        .is_negated = !IsMax});
}

template <Unary Operation>
Value each_entry(const Call& call) {
  const Value x = entries_of(call[0]);
  if (!is<Linear>(x)) {
    return entrywise(Operation, as_array(x));
  }
  if constexpr (Operation == Unary::sqrt) {
    return raised(call.context, x, Array(0.5), whole_of(call));
  } else if constexpr (Operation == Unary::log) {
    return applied(call, {.function = "neg_log",
                          .parts = {x},
                          .is_negated = true,
                          .hint = "log takes a concave argument; log(sum(exp(x))) is "
                                  "log_sum_exp(x), and log(1 + exp(x)) is logistic(x)"});
  } else if constexpr (Operation == Unary::abs || Operation == Unary::exp) {
    return applied(call, {Operation == Unary::abs ? "l1" : "sum_exp", {x}});
  } else {
    const auto rounded = [](const double* number) {
      if (Operation == Unary::round) {
        return std::round(*number);
      }
      return Operation == Unary::floor ? std::floor(*number) : std::ceil(*number);
    };
    return only_for_reports(
        call.context, {x}, arithmetic(rounded),
        {call.expr.word + " of a variable is not convex", {}, 0, call.expr.span.begin},
        call.expr.span);
  }
}

Value mod(const Call& call) {
  if (!is<Linear>(call[0]) && !is<Linear>(call[1])) {
    const Array dividend = as_array(call[0]);
    return entrywise(Binary::mod, dividend, as_array(call[1]));
  }
  return only_for_reports(call.context, call.unnamed,
                          arithmetic([](const double* x) { return remainder_of(x[0], x[1]); }),
                          {"mod of a variable is not convex", {}, 0, call.expr.span.begin},
                          call.expr.span);
}

Value norm(const Call& call) {
  const Value* given = call.find("p", 1);
  const bool is_frobenius =
      given != nullptr && is<Text>(*given) && std::get<Text>(*given).text == "fro";
  const double p = given == nullptr || is_frobenius ? 2 : as_number(*given, "the kind of norm");
  if (p != 1 && p != 2 && p != HUGE_VAL) {
    fail(fmt::format("there is no norm(x, {})", p),
         "write 1, 2 or inf; power(x, p = ...) is the sum of the entries' powers");
  }
  const char* const finite = p == 1 ? "l1" : "l2";
  Cost cost{bundled_function(call.environment.registry, p == HUGE_VAL ? "linf" : finite),
            as_linear(stack({call[0]})),
            {},
            {},
            Array(1.0),
            call.expr.span};
  cost.part_sizes = {cost.argument.map.rows()};
  cost.is_of_matrix = !is<Ports>(call[0]) && !extent_of(call[0]).is_vector();
  if (cost.is_of_matrix && p == 2 && given != nullptr && !is_frobenius &&
      call.environment.is_first_review(call.expr.span.begin)) {
    call.environment.warn(
        call.expr.span.begin,
        R"(this is the norm of the matrix's entries, norm(X, "fro"); the spectral norm is sigma_max(X))");
  }
  return is_constant(call[0]) ? Value(value_at_constant(cost, "norm"))
                              : Value(Costs{std::move(cost)});
}

Value inv_pos(const Call& call) {
  return applied(
      call,
      {.function = "inv_power", .parts = {entries_of(call[0])}, .parameters = {Numbers(1.0)}});
}

/// Throws Split where members differ in that.
bool is_positive_constant(const Value& value) {
  if (!is_constant(value)) {
    return false;
  }
  const Numbers numbers = as_array(value).dense();
  return Numbers::each(numbers.members(),
                       [&](std::size_t m) {
                         return std::all_of(numbers.of(m), numbers.of(m) + numbers.size(),
                                            [](double x) { return x > 0; });
                       })
      .uniform()
      .are_all(1);
}

/// With one constant side it is a separable function of the other, plus an affine part.
Value kl_div(const Call& call) {
  const Value& u = call[0];
  const Value& v = call[1];
  const auto is_affine = [](const Value& x) {
    return is<Linear>(x) && !std::get<Linear>(x).has_atoms();
  };
  Sum total;
  if (is_affine(u) && is_positive_constant(v)) {
    total.add(applied(call, {"neg_entropy", {u}}));
    total.add(negate(multiply(entrywise(Unary::log, as_array(v)), ".*", u)));
  } else if (is_affine(v) && is_positive_constant(u)) {
    total.add(multiply(u, ".*", applied(call, {"neg_log", {v}})));
    total.add(multiply(u, ".*", entrywise(Unary::log, as_array(u))));
  } else {
    return applied(call, {"sum_kl_div", {u, v}});
  }
  total.add(subtract(v, u));
  return std::move(total).total();
}

Value geo_mean(const Call& call) {
  return applied(call, {.function = "neg_geo_mean",
                        .parts = {stack(call.unnamed)},
                        .by_entry = false,
                        .is_negated = true});
}

Value log_det(const Call& call) {
  if (const Extent extent = extent_of(call[0]); extent.rows != extent.cols) {
    fail("log_det needs a square matrix, not " + extent.describe());
  }
  return applied(
      call, {.function = "neg_log_det", .parts = {call[0]}, .by_entry = false, .is_negated = true});
}

}  // namespace

std::vector<Builtin> nonlinear_builtins() {
  using enum Builtin::Standing;
  return {
      {"min", "min(v) or min(u, v, ...)", 1, Builtin::any, {}, extreme<false>, composes},
      {"max", "max(v) or max(u, v, ...)", 1, Builtin::any, {}, extreme<true>, composes},
      {"sqrt", "sqrt(v)", 1, 1, {}, each_entry<Unary::sqrt>, composes},
      {"abs", "abs(v)", 1, 1, {}, each_entry<Unary::abs>, composes},
      {"exp", "exp(v)", 1, 1, {}, each_entry<Unary::exp>, composes},
      {"log", "log(v)", 1, 1, {}, each_entry<Unary::log>, composes},
      {"floor", "floor(v)", 1, 1, {}, each_entry<Unary::floor>, yields},
      {"ceil", "ceil(v)", 1, 1, {}, each_entry<Unary::ceil>, yields},
      {"round", "round(v)", 1, 1, {}, each_entry<Unary::round>, yields},
      {"mod", "mod(u, v)", 2, 2, {}, mod, yields},
      {"norm", "norm(x), norm(x, 1) or norm(x, inf)", 1, 2, {"p"}, norm, yields},
      {"inv_pos", "inv_pos(x)", 1, 1, {}, inv_pos, yields},
      {"kl_div", "kl_div(u, v)", 2, 2, {}, kl_div, yields},
      {"geo_mean", "geo_mean(x)", 1, Builtin::any, {}, geo_mean, yields},
      {"log_det", "log_det(X)", 1, 1, {}, log_det, yields},
  };
}

}  // namespace netprox::elaborate
