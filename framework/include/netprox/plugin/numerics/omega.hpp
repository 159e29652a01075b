// Wright's omega: the w with w + log w = z.
#pragma once

#include <netprox/plugin/numerics/strip.hpp>

namespace netprox::plugin {

/// Within a tenth of it: a Padé approximant in e^z, or the start of the series for large z.
inline Strip rough_omega(const Strip& z) {
  constexpr double changeover = 1.5;
  const Strip e = exp(at_most(z, changeover));
  const Strip log_z = log(at_least(z, changeover));
  return where_less(z, changeover, e * (1 + e * (4.0 / 3)), (z - log_z) + log_z / z) /
         where_less(z, changeover, 1 + e * (7.0 / 3 + e * (5.0 / 6)), 1);
}

/// By two steps of the fourth-order iteration of Fritsch, Shafer and Crowley. Far out on either
/// side the start is already exact.
inline Strip omega(const Strip& z) {
  const Strip start = rough_omega(z);
  Strip w = start;
#pragma GCC unroll 1
  for (int iteration = 0; iteration < 2; ++iteration) {
    const Strip r = z - w - log(w);
    const Strip q = 2 * (1 + w) * (1 + w + r * (2.0 / 3));
    w = w + w * (r * (q - r) / ((1 + w) * (q - 2 * r)));
  }
  return where_less(z, -12, start, where_less(1e20, z, z, w));
}

/// The x with x + e^(x + shift) = v, from w = e^(x + shift) = omega(v + shift). That gives x in two
/// ways; each is taken where it does not cancel.
inline Strip root_from_omega(const Strip& v, const Strip& shift, const Strip& w) {
  return where_less(1, w, log(w) - shift, v - w);
}

}  // namespace netprox::plugin
