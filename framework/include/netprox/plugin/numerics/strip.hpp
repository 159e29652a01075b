// Sixteen numbers at a time, with exp and log. One such function is a long chain of steps that each
// wait for the last, so four vectors go through it side by side. The bits are the same on every
// instruction set.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/quad.hpp>
#include <numbers>

namespace netprox::plugin {

struct Strip {
  static constexpr std::size_t size = 16;

  Strip() = default;
  Strip(double same) {  // NOLINT(google-explicit-constructor): formulas mix both
    quads[0] = quads[1] = quads[2] = quads[3] = Quad{same, same, same, same};
  }

  /// Calls set(a quad of the result, its number).
  template <class Set>
  static Strip by_quads(const Set& set) {
    Strip result;
    set(result.quads[0], 0);
    set(result.quads[1], 1);
    set(result.quads[2], 2);
    set(result.quads[3], 3);
    return result;
  }

  alignas(sizeof(Quad)) Quad quads[4];
};

#define NETPROX_STRIP_OPERATOR(op)                                                     \
  inline Strip operator op(const Strip& a, const Strip& b) {                           \
    return Strip::by_quads([&](Quad& out, int k) { out = a.quads[k] op b.quads[k]; }); \
  }
NETPROX_STRIP_OPERATOR(+)
NETPROX_STRIP_OPERATOR(-)
NETPROX_STRIP_OPERATOR(*)
NETPROX_STRIP_OPERATOR(/)
#undef NETPROX_STRIP_OPERATOR

/// a < b ? yes : no
inline Strip where_less(const Strip& a, const Strip& b, const Strip& yes, const Strip& no) {
  return Strip::by_quads(
      [&](Quad& out, int k) { out = a.quads[k] < b.quads[k] ? yes.quads[k] : no.quads[k]; });
}

// These keep a NaN in x.
inline Strip at_most(const Strip& x, const Strip& top) { return where_less(top, x, top, x); }
inline Strip at_least(const Strip& x, const Strip& low) { return where_less(x, low, low, x); }

inline Strip abs(const Strip& x) { return where_less(x, 0, 0 - x, x); }

namespace detail {

using QuadBits = std::uint64_t __attribute__((vector_size(sizeof(Quad))));

/// Applies change(bits) to the bits of each number.
template <class Change>
inline Strip with_bits(const Strip& x, const Change& change) {
  return Strip::by_quads([&](Quad& out, int k) {
    auto bits = reinterpret_cast<QuadBits>(x.quads[k]);
    change(bits);
    out = reinterpret_cast<Quad>(bits);
  });
}

/// Added to a small number, it leaves the nearest integer in the last bits.
inline constexpr double rounder = 0x1.8p52;
/// log 2 in two parts, of which the first times an exponent is exact.
inline constexpr double log_2_head = 0x1.62e42feep-1;
inline constexpr double log_2_tail = 0x1.a39ef35793c76p-33;

inline Strip power_of_two(const Strip& integer) {
  return with_bits(integer + (rounder + 1023), [](QuadBits& bits) { bits <<= 52U; });
}

/// The coefficients run from the highest power down.
template <std::size_t N>
inline Strip polynomial(const std::array<double, N>& coefficients, const Strip& x) {
  Strip sum = coefficients[0];
#pragma GCC unroll 1
  for (std::size_t k = 1; k < N; ++k) {
    sum = sum * x + coefficients[k];
  }
  return sum;
}

}  // namespace detail

/// e^x = 2^k e^r with |r| <= log(2) / 2, by Taylor's series. 2^k is applied in two halves, so that
/// the result overflows or fades out as it should.
inline Strip exp(const Strip& argument) {
  using namespace detail;
  static constexpr auto series = [] {
    std::array<double, 14> terms{};
    double factorial = 1;
    for (std::size_t k = 0; k < terms.size(); factorial *= static_cast<double>(++k)) {
      terms[terms.size() - 1 - k] = 1 / factorial;
    }
    return terms;
  }();
  const Strip x = at_most(at_least(argument, -746), 710);
  const Strip k = (x * std::numbers::log2e + rounder) - rounder;
  const Strip half = (k * 0.5 + rounder) - rounder;
  return polynomial(series, (x - k * log_2_head) - k * log_2_tail) * power_of_two(half) *
         power_of_two(k - half);
}

/// For a finite x > 0: log x = k log 2 + 2 atanh((m - 1) / (m + 1)), where x = 2^k m and m is
/// within a factor sqrt(2) of 1.
inline Strip log(const Strip& argument) {
  using namespace detail;
  static constexpr std::array series{2.0 / 21, 2.0 / 19, 2.0 / 17, 2.0 / 15, 2.0 / 13,
                                     2.0 / 11, 2.0 / 9,  2.0 / 7,  2.0 / 5,  2.0 / 3};
  constexpr std::uint64_t one = 0x3ff0000000000000;
  constexpr std::uint64_t root_of_half = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t two_to_52 = 0x4330000000000000;
  const Strip x = argument * where_less(argument, 0x1p-1000, 0x1p100, 1);
  const Strip m = with_bits(x, [](QuadBits& bits) {
    bits = ((bits + (one - root_of_half)) << 12U >> 12U) + root_of_half;
  });
  const Strip k =
      with_bits(x,
                [](QuadBits& bits) { bits = ((bits + (one - root_of_half)) >> 52U) | two_to_52; }) -
      where_less(argument, 0x1p-1000, 0x1p52 + 1123, 0x1p52 + 1023);
  const Strip s = (m - 1) / (m + 1);
  return k * log_2_head + ((s + s) + (s * s * s * polynomial(series, s * s) + k * log_2_tail));
}

/// Newton's method on each number by itself: y -= move_at(y), until a move is within `last_move`
/// or is NaN. A number that has arrived stays, so its result does not depend on the others.
template <class Move>
Strip newton(Strip y, const Strip& last_move, const Move& move_at) {
  constexpr int most_steps = 60;
  Strip going = 1;
  for (int step = 0; step < most_steps; ++step) {
    const Strip move = move_at(y);
    const Strip length = where_less(0, going, abs(move), 0);
    y = where_less(0, length, y - move, y);
    going = where_less(last_move, length, 1, 0);
    const Quad any = (going.quads[0] + going.quads[1]) + (going.quads[2] + going.quads[3]);
    if (any[0] + any[1] + any[2] + any[3] == 0) {
      break;
    }
  }
  return y;
}

/// out[i] = formula(inputs[i]...) for i < count. `out` may be one of the inputs.
template <class Formula, class... Input>
void for_strips(std::size_t count, double* out, const Formula& formula, const Input*... inputs) {
  vectorised([=] {
    for (std::size_t i = 0; i < count; i += Strip::size) {
      const std::size_t bytes = std::min(Strip::size, count - i) * sizeof(double);
      const auto copy = [bytes](void* to, const void* from) {
        bytes == sizeof(Strip) ? std::memcpy(to, from, sizeof(Strip))
                               : std::memcpy(to, from, bytes);
      };
      const auto strip_of = [&](const double* input) {
        Strip strip = input[i];
        copy(strip.quads, input + i);
        return strip;
      };
      const Strip result = formula(strip_of(inputs)...);
      copy(out + i, result.quads);
    }
  });
}

/// The prox over a batch of a separable function, from prox(v, step) on strips; or from
/// prox(v, step, p), where it has one parameter, a number.
template <class Prox>
void prox_in_strips(const netprox_batch& batch, const double* v, const double* step, bool per_entry,
                    double* out, const Prox& prox) {
  const std::size_t count = batch.count * batch.size;
  double* room = scratch<double>(2 * count).data();
  const auto for_each_entry = [&](const double* values, std::size_t stride) {
    for (std::size_t k = 0; k < batch.count; ++k) {
      room = std::fill_n(room, batch.size, values[k * stride]);
    }
    return room - count;
  };
  const double* steps = per_entry || batch.size == 1 ? step : for_each_entry(step, 1);
  if constexpr (std::is_invocable_v<Prox, Strip, Strip>) {
    for_strips(count, out, prox, v, steps);
  } else {
    for_strips(count, out, prox, v, steps,
               for_each_entry(batch.arguments[0].values, batch.arguments[0].stride));
  }
}

}  // namespace netprox::plugin
