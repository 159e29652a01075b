// The prox of a convex function of one number, from its value and derivative alone.
#pragma once

#include <algorithm>
#include <bit>
#include <cfenv>
#include <cmath>
#include <cstdint>
#include <netprox/plugin/types.hpp>

#pragma GCC visibility push(hidden)
namespace netprox::plugin::detail {

/// Numbers the doubles in order, so that 64 halvings narrow any interval to two neighbours.
inline std::int64_t rank_of(double x) {
  const auto bits = std::bit_cast<std::int64_t>(std::abs(x));
  return x < 0 ? -bits : bits;
}

inline double with_rank(std::int64_t rank) {
  return rank < 0 ? -std::bit_cast<double>(-rank) : std::bit_cast<double>(rank);
}

/// An interval on whose ends an increasing function has opposite signs.
class Bracket {
 public:
  struct End {
    double x = 0;
    double residual = 0;
  };

  Bracket(End a, End b) : low_(a.x < b.x ? a : b), high_(a.x < b.x ? b : a) {}

  bool surrounds(double x) const { return low_.x < x && x < high_.x; }
  std::uint64_t width() const {
    return static_cast<std::uint64_t>(rank_of(high_.x)) -
           static_cast<std::uint64_t>(rank_of(low_.x));
  }
  bool is_tight() const {
    return width() <= 1 || high_.x - low_.x <= std::numeric_limits<double>::min();
  }

  double middle() const {
    return with_rank(rank_of(low_.x) + static_cast<std::int64_t>(width() / 2));
  }

  double secant() const {
    const double rise = high_.residual - low_.residual;
    const End& near = -low_.residual < high_.residual ? low_ : high_;
    const double x = near.x - near.residual / rise * (high_.x - low_.x);
    if (!std::isfinite(rise) || !std::isfinite(x)) {
      return middle();
    }
    return with_rank(std::clamp(rank_of(x), rank_of(low_.x) + 1, rank_of(high_.x) - 1));
  }

  /// The Illinois rule: an end that stays twice counts for half, so that both ends close in.
  void narrow(End end) {
    const int side = end.residual < 0 ? -1 : 1;
    (side < 0 ? low_ : high_) = end;
    if (side == last_side_) {
      (side < 0 ? high_ : low_).residual /= 2;
    }
    last_side_ = side;
  }

  /// The end outside the domain, if there is one.
  std::optional<double> wall() const {
    const End& end = std::isfinite(low_.residual) ? high_ : low_;
    return std::isfinite(end.residual) ? std::nullopt : std::optional(end.x);
  }

  /// The end within the domain; if both are, the rounder one, since that is where kinks lie.
  double root() const {
    if (std::isfinite(low_.residual) != std::isfinite(high_.residual)) {
      return std::isfinite(low_.residual) ? low_.x : high_.x;
    }
    const auto roundness = [](double x) {
      return std::countr_zero(std::bit_cast<std::uint64_t>(x));
    };
    return roundness(low_.x) > roundness(high_.x) ? low_.x : high_.x;
  }

 private:
  End low_;
  End high_;
  int last_side_ = 0;
};

/// Whether f(x) is infinite by overflow, as log(cosh(x)) is where the function itself is finite.
template <class F>
bool overflows(const F& f, double x) {
  // Volatile keeps the evaluation between the two calls.
  const volatile double argument = x;
  std::feclearexcept(FE_OVERFLOW);
  const volatile double value = f.value(argument);
  return std::fetestexcept(FE_OVERFLOW) != 0 && value == infinity;
}

/// A point where f is finite: v, the struct's own `inside()`, 0, or a power of two.
template <class F>
double point_inside(const F& f, double v) {
  const auto is_inside = [&](double x) { return std::isfinite(f.value(x)); };
  if (is_inside(v)) {
    return v;
  }
  if constexpr (requires { f.inside(); }) {
    if (is_inside(f.inside())) {
      return f.inside();
    }
  }
  for (double size = 1; std::isfinite(size); size *= 2) {
    for (const double x : {size, -size, 1 / size, -1 / size, size - 1}) {
      if (is_inside(x)) {
        return x;
      }
    }
  }
  throw std::domain_error(
      "found no x with a finite value; add `double inside() const` to give one");
}

/// The root of x - v + step f'(x). That has slope at least 1, which gives the first bracket.
template <class F>
double prox_by_search(const F& f, double v, double step, bool passes_overflow = false) {
  if (std::isnan(v)) {
    return v;
  }
  const double inside = point_inside(f, v);
  const auto probe = [&](double x) -> Bracket::End {
    if (!std::isfinite(f.value(x)) && !(passes_overflow && overflows(f, x))) {
      return {x, x < inside ? -infinity : infinity};
    }
    const double slope = f.derivative(x);
    if (std::isnan(slope)) {
      throw std::domain_error("the derivative is NaN at x = " + to_text(x));
    }
    return {x, x - v + step * slope};
  };
  constexpr double largest = std::numeric_limits<double>::max();
  constexpr double least = std::numeric_limits<double>::min();
  const Bracket::End first = probe(inside);
  const Bracket::End second = probe(std::clamp(inside - first.residual, -largest, largest));
  if (second.residual == 0 || (first.residual < 0) == (second.residual < 0)) {
    return second.x;
  }
  Bracket bracket(first, second);
  // Most kinks and edges of domains are at 0, where the doubles are too dense for halving.
  for (const double x : {least, -least, 0.0}) {
    if (bracket.surrounds(x)) {
      bracket.narrow(probe(x));
    }
  }
  std::uint64_t width = bracket.width();
  for (int attempt = 1; !bracket.is_tight(); ++attempt) {
    const bool is_review = attempt % 4 == 0;
    const bool is_slow = is_review && bracket.width() > width / 2;
    const Bracket::End end = probe(is_slow ? bracket.middle() : bracket.secant());
    if (end.residual == 0) {
      return end.x;
    }
    bracket.narrow(end);
    width = is_review ? bracket.width() : width;
  }
  // To stop at an overflow, as at the end of the domain, would add a constraint that nobody wrote.
  if (const auto wall = bracket.wall(); wall && !passes_overflow && overflows(f, *wall)) {
    return prox_by_search(f, v, step, true);
  }
  return bracket.root();
}

}  // namespace netprox::plugin::detail
#pragma GCC visibility pop
