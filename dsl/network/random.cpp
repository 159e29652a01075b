#include "dsl/network/random.hpp"

#include <fmt/format.h>

#include <cmath>
#include <netprox/error.hpp>
#include <numbers>

namespace netprox {
namespace {

/// log x = e log 2 + 2 atanh((m - 1) / (m + 1)) for x = m 2^e. std::log differs between libraries.
double portable_log(double x) {
  int exponent = 0;
  double mantissa = std::frexp(x, &exponent);
  if (mantissa < std::numbers::sqrt2 / 2) {
    mantissa *= 2;
    --exponent;
  }
  const double t = (mantissa - 1) / (mantissa + 1);
  double series = 0;
  for (int odd = 21; odd > 0; odd -= 2) {
    series = series * (t * t) + 1.0 / odd;
  }
  return exponent * std::numbers::ln2 + 2 * t * series;
}

}  // namespace

Random Random::seeded(double seed) {
  if (seed != std::trunc(seed) || !(std::abs(seed) < 0x1p63)) {
    throw Error(fmt::format("'seed' must be a whole number below 2^63; found {}", seed));
  }
  // Starting from a scrambled seed keeps the streams of 1, 2, 3, ... apart.
  return Random(Random(static_cast<std::uint64_t>(static_cast<std::int64_t>(seed))).bits());
}

std::uint64_t Random::bits() {
  std::uint64_t z = state_ += 0x9E3779B97F4A7C15;
  z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9;
  z = (z ^ (z >> 27U)) * 0x94D049BB133111EB;
  return z ^ (z >> 31U);
}

std::uint64_t Random::below(std::uint64_t bound) {
  const std::uint64_t surplus = (0 - bound) % bound;  // 2^64 mod bound
  std::uint64_t drawn = bits();
  while (drawn < surplus) {
    drawn = bits();
  }
  return drawn % bound;
}

/// Marsaglia's polar method.
double Random::normal() {
  const auto uniform = [this] { return static_cast<double>(bits() >> 11U) * 0x1p-52 - 1; };
  while (true) {
    const double u = uniform();
    const double v = uniform();
    const double s = u * u + v * v;
    if (s > 0 && s < 1) {
      return u * std::sqrt(-2 * portable_log(s) / s);
    }
  }
}

std::vector<double> randn(std::size_t count, double seed) {
  Random random = Random::seeded(seed);
  std::vector<double> numbers(count);
  for (double& number : numbers) {
    number = random.normal();
  }
  return numbers;
}

}  // namespace netprox
