// Whether a function has what it claims for the rules of convexity, and for bounds on it.
#include <fmt/format.h>

#include "framework/verify/arithmetic.hpp"
#include "framework/verify/properties.hpp"

namespace netprox::verification {
namespace {

/// A random point may miss the domain; the prox's output never does.
Numbers point_in_domain(const Trial& trial) {
  return trial.test_case.prox(trial.point(), trial.step());
}

/// The claim is that moving entry j of x to `entry` does not raise the value.
void require_no_rise(const TestCase& test_case, const Numbers& x, std::size_t j, double entry,
                     const char* trait) {
  Numbers other = x;
  other[j] = entry;
  const double before = test_case.value(x);
  const double after = test_case.value(other);
  if (after > before && !is_near(after, before, 1e-4 * length(x))) {
    throw Fault(fmt::format("value({}) = {:.10g} and value({}) = {:.10g}, against the trait {}",
                            show(x), before, show(other), after, trait));
  }
}

}  // namespace

void try_sign(const Trial& trial) {
  const Function& function = *trial.test_case.function;
  for (const Numbers& x : {trial.point(), point_in_domain(trial)}) {
    const double value = trial.test_case.value(x);
    if (std::isfinite(value) && !is_near(value, 0, 1e-4 * length(x)) &&
        function.has_trait(value < 0 ? NETPROX_NONNEGATIVE : NETPROX_NONPOSITIVE)) {
      throw Fault(fmt::format("value({}) = {:.10g}", show(x), value));
    }
  }
}

void try_monotony(const Trial& trial) {
  const TestCase& test_case = trial.test_case;
  const Function& function = *test_case.function;
  for (const Numbers& x : {trial.point(), point_in_domain(trial)}) {
    const std::size_t j = trial.rng.below(x.size());
    const double way = trial.step().front();
    if (j + 1 == x.size() && function.has_trait(NETPROX_LAST_DECREASING)) {
      require_no_rise(test_case, x, j, x[j] + way, "last_decreasing");
      continue;
    }
    if (function.has_trait(NETPROX_INCREASING)) {
      require_no_rise(test_case, x, j, x[j] - way, "increasing");
    }
    if (function.has_trait(NETPROX_DECREASING)) {
      require_no_rise(test_case, x, j, x[j] + way, "decreasing");
    }
    if (function.has_trait(NETPROX_GROWS_FROM_ZERO)) {
      require_no_rise(test_case, x, j, x[j] / (1 + way), "grows_from_zero");
      require_no_rise(test_case, x, j, 0, "grows_from_zero");
    }
  }
}

void try_slopes(const Trial& trial) {
  const Function& function = *trial.test_case.function;
  const auto [least, greatest] = *function.slopes();
  const Numbers x = trial.point();
  double wanted = function.is_separable() ? 0 : -HUGE_VAL;
  for (const double entry : x) {
    const double piece = std::max(least * entry, greatest * entry);
    wanted = function.is_separable() ? wanted + piece : std::max(wanted, piece);
  }
  if (const double value = trial.test_case.value(x); !is_near(value, wanted, length(x))) {
    throw Fault(
        fmt::format("value({}) = {:.10g}, but the slopes give {:.10g}", show(x), value, wanted));
  }
}

/// The nearest (x, t) to (v, s) has x = prox(v, t - s), and value(x) = t unless t = s.
void try_epigraph(const Trial& trial) {
  const TestCase& test_case = trial.test_case;
  const Numbers v = trial.point();
  Numbers point = v;
  const double s = point.emplace_back(trial.rng.point(1, 1 + length(v)).front());
  const Numbers nearest = test_case.epigraph(point);
  const Numbers x(nearest.begin(), nearest.end() - 1);
  const double t = nearest.back();
  const double scale = length(point);
  const double value = test_case.value(x);
  const bool has_risen = !is_near(t, s, scale);
  const Numbers wanted = test_case.prox(v, {std::max(t - s, 1e-100)});
  if (!is_near(x, wanted, scale) || (has_risen && t < s) ||
      !(is_near(value, t, scale) || (!has_risen && value < t))) {
    throw Fault(
        fmt::format("epigraph({}) = {}, where the value is {:.10g}\nand the prox at a step of the "
                    "rise in t is {}",
                    show(point), show(nearest), value, show(wanted)));
  }
}

}  // namespace netprox::verification
