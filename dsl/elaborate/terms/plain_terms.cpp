#include "dsl/elaborate/terms/plain_terms.hpp"

#include <cmath>
#include <limits>

#include "dsl/elaborate/values/plugin_calls.hpp"

namespace netprox::elaborate {

using syntax::Span;

Term& add_function(Context& context, const Cost& cost, std::string note) {
  Term& term = context.add_term(Term::Kind::function, cost.argument, cost.span, std::move(note));
  term.function = cost.function;
  term.part_sizes = cost.part_sizes;
  term.weight = cost.weight.dense().constants();
  for (const Numbers& parameter : cost.parameters) {
    term.arguments.push_back(parameter.constants());
  }
  check_with_plugin(cost);
  return term;
}

Term& add_box(Context& context, const Linear& x, const Numbers& lower, const Numbers& upper,
              Span span, std::string note) {
  Cost cost{bundled_function(context.environment.registry, "box"),
            x,
            {x.extent().size()},
            {},
            Array(1.0),
            span};
  for (const Parameter& parameter : cost.function->parameters()) {
    cost.parameters.push_back(parameter.name == "lower" ? lower : upper);
  }
  return add_function(context, cost, std::move(note));
}

Term& add_at_most_zero(Context& context, const Linear& x, Span span, std::string note) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const Numbers offset = x.offset.dense();
  if (const auto bad = offset.find([](double b) { return b == infinity; })) {
    fail("no number can meet this bound: it is infinite on the wrong side", {}, bad->member);
  }
  if (!offset.find([](double b) { return b == -infinity; })) {
    return add_box(context, x, Numbers(-infinity), Numbers(0.0), span, std::move(note));
  }
  const auto mapped = [&](const auto& map) {
    return Numbers::make(offset.size(), offset.members(), [&](std::size_t m, double* out) {
      std::transform(offset.of(m), offset.of(m) + offset.size(), out, map);
    });
  };
  const Array finite(mapped([](double b) { return std::isinf(b) ? 0 : b; }));
  const Numbers upper = mapped([](double b) { return std::isinf(b) ? infinity : 0; });
  return add_box(context, {x.map, finite}, Numbers(-infinity), upper, span, std::move(note));
}

bool can_be_met(const Array& lower, const Array& upper) {
  const Numbers low = lower.dense();
  const Numbers high = upper.dense();
  const std::size_t size = spread(lower.extent(), upper.extent()).size();
  const Numbers verdicts = Numbers::each(joint_members(low, high), [&](std::size_t m) {
    for (std::size_t k = 0; k < size; ++k) {
      const double a = low.of(m)[low.size() == 1 ? 0 : k];
      const double b = high.of(m)[high.size() == 1 ? 0 : k];
      if (a > b || a == HUGE_VAL || b == -HUGE_VAL) {
        return false;
      }
    }
    return true;
  });
  return verdicts.uniform().are_all(1);
}

}  // namespace netprox::elaborate
