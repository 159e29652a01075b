#pragma once

#include <limits>
#include <netprox/plugin/numerics/strip.hpp>

namespace netprox::plugin {

/// The x > 0 with x - c x^-q = v. With x = max(v, 0) + e^y it reads a y + b log(|v| + e^y) = log c,
/// which is convex in y. So Newton's method descends to the root from where one term alone makes it
/// up.
inline Strip inverse_power_root(const Strip& v, const Strip& c, const Strip& q) {
  const Strip a = where_less(v, 0, q, 1);
  const Strip b = where_less(v, 0, 1, q);
  const Strip size = at_least(abs(v), std::numeric_limits<double>::denorm_min());
  const Strip log_c = log(c);
  const Strip first = at_most(log_c / (1 + q), (log_c - b * log(size)) / a);
  return at_least(v, 0) + exp(newton(first, 1e-8, [&](const Strip& y) {
           const Strip power = exp(y);
           const Strip sum = size + power;
           return (a * y + b * log(sum) - log_c) / (a + b * power / sum);
         }));
}

}  // namespace netprox::plugin
