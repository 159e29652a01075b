#include <fmt/format.h>

#include <cmath>

#include "dsl/elaborate/composition/arithmetic.hpp"
#include "dsl/elaborate/composition/nonlinear.hpp"
#include "dsl/elaborate/values/operators.hpp"
#include "dsl/elaborate/values/plugin_calls.hpp"

namespace netprox::elaborate {
namespace {

/// The c with a = c .* b, if there is one. Throws Split where members differ in that.
std::optional<Array> ratio_of(const Linear& a, const Linear& b) {
  constexpr double rounding = 1e-14;
  if (a.map.row_start() != b.map.row_start() || a.map.columns() != b.map.columns()) {
    return std::nullopt;
  }
  const Numbers a_offset = a.offset.dense();
  const Numbers b_offset = b.offset.dense();
  const std::size_t members = joint_members(a.map, b.map, a_offset, b_offset);
  const Numbers ratios = Numbers::make(a.map.rows(), members, [&](std::size_t m, double* out) {
    for (std::size_t r = 0; r < a.map.rows(); ++r) {
      std::optional<double> ratio;
      const auto meet = [&](double x, double y) {
        ratio = ratio || y == 0 ? ratio : x / y;
        ratio = std::abs(x - ratio.value_or(0) * y) <= rounding * std::abs(x) ? ratio : NAN;
      };
      for (Index k = a.map.row_start()[r]; k < a.map.row_start()[r + 1]; ++k) {
        meet(a.map.values().of(m)[k], b.map.values().of(m)[k]);
      }
      meet(a_offset.of(m)[r], b_offset.of(m)[r]);
      out[r] = ratio.value_or(0);
    }
  });
  const Numbers exists = Numbers::each(members, [&](std::size_t m) {
    return std::all_of(ratios.of(m), ratios.of(m) + ratios.size(),
                       [](double c) { return std::isfinite(c); });
  });
  return exists.uniform().are_all(1) ? std::optional(Array(b.extent(), ratios)) : std::nullopt;
}

/// The P with a = P x, where x is a plain vector of variables.
std::optional<Array> matrix_over(const Linear& a, const Linear& x) {
  const std::vector<Index>& columns = x.map.columns();
  const auto is_of_x = [&](Index column) { return std::ranges::binary_search(columns, column); };
  if (columns.size() != x.map.rows() ||
      std::ranges::adjacent_find(x.map.row_start()) != x.map.row_start().end() ||
      std::ranges::adjacent_find(columns, std::greater_equal<>()) != columns.end() ||
      !x.map.values().are_all(1) || !x.offset.stored().are_all(0) ||
      !a.offset.stored().are_all(0) || !std::ranges::all_of(a.map.columns(), is_of_x)) {
    return std::nullopt;
  }
  const auto place = [&](Index column) {
    return static_cast<Index>(std::ranges::lower_bound(columns, column) - columns.begin());
  };
  return Array({columns.size(), columns.size()}, a.renumbered(place).map);
}

Value entry_products(Context& context, const Linear& a, const Linear& b, const Fault& flaw,
                     syntax::Span span) {
  return only_for_reports(context, {a, b}, arithmetic([](const double* x) { return x[0] * x[1]; }),
                          flaw, span);
}

Value matrix_product(Context& context, const Linear& a, const Linear& b, const Fault& flaw,
                     syntax::Span span) {
  const Extent extent = product_extent(a.extent(), b.extent());
  const std::size_t inner = a.extent().cols;
  check_constant_size(static_cast<double>(extent.size()) * static_cast<double>(inner));
  std::vector<Index> of_a;
  std::vector<Index> of_b;
  for (std::size_t n = 0; n < extent.size() * inner; ++n) {
    of_a.push_back(static_cast<Index>(n / inner / extent.cols * inner + n % inner));
    of_b.push_back(static_cast<Index>(n % inner * extent.cols + n / inner % extent.cols));
  }
  const Linear products =
      as_linear(entry_products(context, a.take(of_a), b.take(of_b), flaw, span));
  std::vector<Index> row_start(extent.size() + 1);
  for (std::size_t r = 0; r < row_start.size(); ++r) {
    row_start[r] = static_cast<Index>(r * inner);
  }
  return Linear{Sparse(std::move(row_start), products.map.columns(), products.map.values()),
                Array(extent, Numbers::filled(extent.size(), 0))};
}

Fault product_flaw(Written written) {
  return {"a product of two variables is not affine, nor convex or concave",
          "x' * x and x' * P * x are convex; for x * log(x) write neg_entropy(x), and for sqrt(x * "
          "y) geo_mean([x, y])",
          0, written.sign};
}

/// x' P x, which is concave where no entry of P's diagonal is above 0.
Value quadratic_form(Context& context, const Linear& x, const Array& matrix, Written written) {
  const Numbers p = matrix.dense();
  const std::size_t size = x.map.rows();
  const bool is_concave = Numbers::each(p.members(),
                                        [&](std::size_t m) {
                                          double greatest = -HUGE_VAL;
                                          for (std::size_t k = 0; k < size; ++k) {
                                            greatest = std::max(greatest, p.of(m)[k * size + k]);
                                          }
                                          return greatest <= 0;
                                        })
                              .uniform()
                              .are_all(1);
  const Application form{"quad_form",
                         {x},
                         false,
                         {is_concave ? entrywise(Unary::negate, Array(p)).dense() : p},
                         is_concave};
  try {
    return apply(context, form, written.span);
  } catch (Fault& flaw) {
    separate(p.members());
    flaw = {"this is neither convex nor concave: " + flaw.message, {}, 0, written.span.begin};
    return matrix_product(context, x.transposed(), product(matrix, x), flaw, written.span);
  }
}

Value product_of_variables(Context& context, const Linear& a, bool by_entry, const Linear& b,
                           Written written) {
  const bool is_inner = !by_entry && a.extent().rows == 1 && b.extent() == a.extent().transposed();
  by_entry = by_entry || a.extent().is_scalar() || b.extent().is_scalar();
  if (const auto ratio =
          is_inner || (by_entry && a.extent() == b.extent()) ? ratio_of(a, b) : std::nullopt) {
    const Linear squares =
        as_linear(multiply(*ratio, ".*", apply(context, {"sum_squares", {b}}, written.span)));
    return is_inner ? sum_of_entries(squares) : squares;
  }
  if (by_entry) {
    return entry_products(context, a, b, product_flaw(written), written.span);
  }
  if (is_inner) {
    const Linear column = a.transposed();
    for (const auto& [image, x] : {std::pair{&column, &b}, {&b, &column}}) {
      if (const auto matrix = matrix_over(*image, *x)) {
        return quadratic_form(context, *x, *matrix, written);
      }
    }
  }
  return matrix_product(context, a, b, product_flaw(written), written.span);
}

/// A function that adds up its entries would have to be weighted entry by entry.
void refuse_weights_on_a_sum(const Value& factor, const Value& other) {
  static const std::map<std::string, std::string> by_entry{{"pos", "max(x, 0)"},
                                                           {"l1", "abs(x)"},
                                                           {"sum_squares", "x^2"},
                                                           {"sum_exp", "exp(x)"},
                                                           {"neg_log", "-log(x)"}};
  const auto* costs = std::get_if<Costs>(&factor);
  if (costs == nullptr || is<Costs>(other) || extent_of(other).is_scalar()) {
    return;
  }
  for (const Cost& cost : *costs) {
    if (cost.function && cost.function->is_separable() && cost.size() > 1) {
      const std::string& name = cost.function->name();
      fail(fmt::format(
               "{} gives one number, summed over all entries, so it cannot be weighted by {}", name,
               describe(other)),
           "for one value for each entry, write " +
               (by_entry.contains(name) ? by_entry.at(name)
                                        : fmt::format("[{}(x[k]) for k in 1:len(x)]", name)));
    }
  }
}

}  // namespace

Value times(Context& context, const Value& a, std::string_view sign, const Value& b,
            Written written) {
  const bool divides = sign.back() == '/';
  if (!is<Costs>(a) && !is<Costs>(b) && (is_shapeless(a) || (is_shapeless(b) && !divides))) {
    return shapeless_zero();
  }
  const auto is_weight = [](const Value& value) {
    return is_constant(value) && (is<Text>(value) || extent_of(value).is_scalar());
  };
  if ((is<Costs>(a) && is_weight(b)) || (is<Costs>(b) && is_weight(a) && !divides)) {
    return multiply(a, sign, b);
  }
  if (is<Costs>(a) || is<Costs>(b)) {
    refuse_weights_on_a_sum(a, b);
    refuse_weights_on_a_sum(b, a);
    const Value left = composed(context, a);
    const Value right = composed(context, b);
    context.point_at({written.sign, written.sign});
    return times(context, left, sign, right, written);
  }
  if (divides && is<Linear>(b)) {
    if (sign == "/" && !extent_of(a).is_scalar() && !extent_of(b).is_scalar()) {
      fail("'/' cannot divide by " + extent_of(b).describe(), "write ./ for entry by entry");
    }
    return only_for_reports(
        context, {a, b}, arithmetic([](const double* x) { return x[0] / x[1]; }),
        {"dividing by a variable is neither convex nor concave",
         "for t > 0, write inv_pos(t) for 1 / t, and quad_over_lin(x, t) for x^2 / t", 0,
         written.sign},
        written.span);
  }
  if (is<Linear>(a) && is<Linear>(b)) {
    return product_of_variables(context, std::get<Linear>(a), sign.front() == '.',
                                std::get<Linear>(b), written);
  }
  return multiply(a, sign, b);
}

Value form_of(Context& context, const Linear& left, const Array& matrix, const Linear& right,
              Written written) {
  const std::size_t size = left.extent().cols;
  const bool fits = matrix.extent() == Extent{size, size} && right.extent() == Extent{size, 1};
  if (const auto ratio = fits ? ratio_of(left, right) : std::nullopt) {
    return quadratic_form(context, right,
                          Array(matrix.extent(), matrix.sparse().scale_rows(ratio->dense())),
                          written);
  }
  return times(context, product(left, matrix), "*", right, written);
}

}  // namespace netprox::elaborate
