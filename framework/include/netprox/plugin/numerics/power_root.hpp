#pragma once

#include <limits>
#include <netprox/plugin/numerics/strip.hpp>

namespace netprox::plugin {

/// The x >= 0 with x + c x^q = a, for a >= 0 and q > 0. With x = a e^y it reads e^y + e^(r + q y) =
/// 1, which is convex in y. So Newton's method descends to the root from where one term alone is 1.
inline Strip power_root(const Strip& a, const Strip& c, const Strip& q) {
  const Strip r =
      log(at_most(c, std::numeric_limits<double>::max())) + (q - 1) * log(where_less(0, a, a, 1));
  const Strip log_share = 0 - at_least(r, 0) / q;
  const Strip log_pull = at_most(r, 0);
  const Strip rest = newton(0, 1e-8 / at_least(q, 1), [&](const Strip& y) {
    const Strip share = exp(log_share + y);
    const Strip pull = exp(log_pull + q * y);
    return (share - 1 + pull) / (share + q * pull);
  });
  return a * exp(log_share + rest);
}

}  // namespace netprox::plugin
