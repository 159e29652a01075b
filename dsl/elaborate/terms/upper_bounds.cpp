// f(x) <= t, by the best form that the function's traits allow: linear inequalities, a ball, or
// else its epigraph.
#include <cmath>
#include <netprox/plugin/search.hpp>

#include "dsl/elaborate/terms/lowering.hpp"
#include "dsl/elaborate/terms/plain_terms.hpp"
#include "dsl/elaborate/values/operators.hpp"
#include "dsl/elaborate/values/plugin_calls.hpp"

namespace netprox::elaborate {
namespace {

/// Each row `times` times over.
Linear each_repeated(const Linear& x, std::size_t times) {
  std::vector<Index> rows(x.map.rows() * times);
  for (std::size_t r = 0; r < rows.size(); ++r) {
    rows[r] = static_cast<Index>(r / times);
  }
  return x.take(rows);
}

bool is_fixed(const Linear& upper) { return upper.map.columns().empty(); }

void bound_pieces(Context& context, const Cost& call, const Linear& upper, syntax::Span span) {
  const auto [least, greatest] = *call.function->slopes();
  const Linear each = each_repeated(upper, call.size());
  const bool is_met_at_0 = is_fixed(upper) && can_be_met(Array(0.0), upper.offset);
  // Only where all pieces rise is each of them convex in a convex argument.
  const Linear x = least >= 0 ? call.argument : without_atoms(context, call.argument);
  if (least < 0 && greatest > 0 && is_met_at_0) {
    const auto limit = [&](double slope) {
      return entrywise(Binary::divide, each.offset, Array(slope)).dense();
    };
    add_box(context, x, limit(least), limit(greatest), span, "as bounds");
    return;
  }
  for (const double slope : least == greatest ? std::vector{least} : std::vector{least, greatest}) {
    if (slope != 0) {
      lower_at_most_zero(context, as_linear(subtract(scaled(x, Array(slope)), each)), span);
    } else if (!is_met_at_0) {
      add_at_most_zero(context, as_linear(negate(upper)), span);
    }
  }
}

/// The length at which a rotation-invariant function reaches a level above its value at 0; else
/// NaN.
double radius_at(const Cost& call, std::size_t member, double level) {
  using plugin::detail::Bracket;
  const auto probe = [&](double r) {
    return Bracket::End{r, value_of_number(call, member, r) - level};
  };
  const Bracket::End centre = probe(0);
  if (!(centre.residual < 0) || level == HUGE_VAL) {
    return centre.residual < 0 ? HUGE_VAL : NAN;
  }
  Bracket bracket(centre, {std::numeric_limits<double>::max(), HUGE_VAL});
  // A norm and its square are done at once.
  for (const double guess : {std::abs(level), std::sqrt(std::abs(level))}) {
    if (std::abs(probe(guess).residual) <=
        std::numeric_limits<double>::epsilon() * std::abs(level)) {
      return guess;
    }
  }
  while (!bracket.is_tight()) {
    bracket.narrow(probe(bracket.middle()));
  }
  return bracket.root();
}

bool bound_by_ball(Context& context, Instances instances, const Numbers& levels,
                   syntax::Span span) {
  Cost& call = instances.call;
  std::size_t members = levels.members();
  for (const Numbers& parameter : call.parameters) {
    members = std::max(members, parameter.members());
  }
  const Numbers radii = Numbers::make(levels.size(), members, [&](std::size_t m, double* out) {
    for (std::size_t k = 0; k < levels.size(); ++k) {
      out[k] = k > 0 && levels.of(m)[k] == levels.of(m)[k - 1]
                   ? out[k - 1]
                   : radius_at(call, m, levels.of(m)[k]);
    }
  });
  const auto has_gap = [&](std::size_t m) {
    return std::any_of(radii.of(m), radii.of(m) + radii.size(),
                       [](double r) { return std::isnan(r); });
  };
  if (Numbers::each(members, has_gap).uniform().are_all(1)) {
    return false;
  }
  if (call.size() == 1) {
    add_box(context, call.argument, entrywise(Unary::negate, Array(radii)).dense(), radii, span,
            "as bounds");
    return true;
  }
  call.function = bundled_function(context.environment.registry, "l2_ball");
  call.parameters = {radii};
  call.span = span;
  instances.sizes.parameters = {1};
  add_function(
      context,
      weighted_sum(std::move(instances), Numbers(1.0), context.environment.derived).front(),
      "as a ball");
  return true;
}

void bound_by_epigraph(Context& context, Instances instances, const Linear& upper,
                       syntax::Span span) {
  Cost& call = instances.call;
  const std::size_t size = call.size();
  const std::size_t count = instances.count();
  std::vector<Index> rows;
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t j = 0; j <= size; ++j) {
      rows.push_back(static_cast<Index>(j < size ? k * size + j : count * size + k));
    }
  }
  DerivedFunctions& derived = context.environment.derived;
  call.argument = stack(std::vector{call.argument, upper}).take(rows);
  call.function = derived.epigraph(call.function);
  call.part_sizes.push_back(1);
  call.span = span;
  instances.sizes.parts = call.part_sizes;
  add_function(context, weighted_sum(std::move(instances), Numbers(1.0), derived).front(),
               "as an epigraph");
}

}  // namespace

void add_upper_bound(Context& context, Instances instances, const Linear& upper,
                     syntax::Span span) {
  Cost& call = instances.call;
  if (call.function->slopes() && (call.size() == 1 || !call.function->is_separable())) {
    bound_pieces(context, call, upper, span);
    return;
  }
  call.argument = without_atoms(context, call.argument);
  context.point_at(span);
  const bool is_round =
      call.function->is_rotation_invariant() && instances.share_parameters() && is_fixed(upper);
  if (!is_round || !bound_by_ball(context, instances, upper.offset.dense(), span)) {
    bound_by_epigraph(context, std::move(instances), upper, span);
  }
}

}  // namespace netprox::elaborate
