// Each prox by bisection on its optimality condition, in long double: slow, and plainly right.
#pragma once

#include <cmath>
#include <functional>
#include <vector>

namespace netprox::naive {

using Real = long double;
using Vector = std::vector<Real>;
using Curve = std::function<Real(Real)>;
using Prox = std::function<Vector(const Vector& v, const Vector& steps)>;

/// Where an increasing function crosses 0 right of 0, by halving the exponent's range.
inline Real positive_root(const Curve& f) {
  Real low = 1e-400L;
  Real high = 1e400L;
  for (int halving = 0; halving < 78; ++halving) {
    const Real middle = std::sqrt(low * high);
    (f(middle) < 0 ? low : high) = middle;
  }
  return low == 1e-400L ? 0 : high;
}

inline Real root(const Curve& f) {
  return f(0) < 0 ? positive_root(f) : -positive_root([&](Real x) { return -f(-x); });
}

inline Vector each(const Vector& v, const Vector& steps, const std::function<Real(Real, Real)>& f) {
  Vector x(v.size());
  for (std::size_t j = 0; j < v.size(); ++j) {
    x[j] = f(v[j], steps[j]);
  }
  return x;
}

inline Real sum(const Vector& x, const Curve& term) {
  Real total = 0;
  for (const Real entry : x) {
    total += term(entry);
  }
  return total;
}

inline Real same(Real x) { return x; }
inline Real square(Real x) { return x * x; }
inline Real magnitude(Real x) { return std::abs(x); }
inline Real sign(Real x) { return x > 0 ? 1 : -1; }
inline Real excess(Real x) { return std::fmax(x, 0.0L); }

inline Prox separable(const Curve& slope) {
  return [=](const Vector& v, const Vector& steps) {
    return each(v, steps, [&](Real v_j, Real step) {
      return root([&](Real x) { return x - v_j + step * slope(x); });
    });
  };
}

/// x_j = entry(y, v_j, step_j), at the multiplier y where `residual` of x, increasing in y, is 0.
template <class Entry, class Residual>
Prox with_multiplier(Real (*solve)(const Curve&), Entry entry, Residual residual) {
  return [=](const Vector& v, const Vector& steps) {
    const auto at = [&](Real y) {
      return each(v, steps, [&](Real v_j, Real step) { return entry(y, v_j, step); });
    };
    return at(solve([&](Real y) { return residual(y, at(y), v, steps); }));
  };
}

inline Prox l2() {
  return with_multiplier(
      positive_root, [](Real r, Real v, Real step) { return v * r / (r + step); },
      [](Real r, const Vector& x, auto&&...) { return r * r - sum(x, square); });
}

inline Prox l2_ball(Real radius) {
  return with_multiplier(
      positive_root, [](Real y, Real v, Real step) { return v / (1 + y * step); },
      [=](Real, const Vector& x, auto&&...) { return radius * radius - sum(x, square); });
}

inline Prox l1_ball(Real radius) {
  return with_multiplier(
      positive_root,
      [](Real y, Real v, Real step) { return sign(v) * excess(std::abs(v) - y * step); },
      [=](Real, const Vector& x, auto&&...) { return radius - sum(x, magnitude); });
}

inline Prox simplex(Real total) {
  return with_multiplier(
      root, [](Real y, Real v, Real step) { return excess(v - y * step); },
      [=](Real, const Vector& x, auto&&...) { return total - sum(x, same); });
}

inline Prox zero_sum() {
  return with_multiplier(
      root, [](Real y, Real v, Real step) { return v - y * step; },
      [](Real, const Vector& x, auto&&...) { return -sum(x, same); });
}

/// (v - x) / steps, which is a subgradient at x.
inline Vector gradient(const Vector& x, const Vector& v, const Vector& steps) {
  return each(each(v, x, std::minus<>()), steps, std::divides<>());
}

inline Prox consensus() {
  return with_multiplier(
      root, [](Real level, Real, Real) { return level; },
      [](Real, const auto&... point) { return -sum(gradient(point...), same); });
}

inline Prox max_entry() {
  return with_multiplier(
      root, [](Real level, Real v, Real) { return std::fmin(v, level); },
      [](Real, const auto&... point) { return 1 - sum(gradient(point...), same); });
}

inline Prox linf() {
  return with_multiplier(
      positive_root,
      [](Real level, Real v, Real) { return sign(v) * std::fmin(std::abs(v), level); },
      [](Real, const auto&... point) { return 1 - sum(gradient(point...), magnitude); });
}

/// x = v - step p, where the shares p = exp(x - level) add up to 1.
inline Prox log_sum_exp() {
  return [](const Vector& v, const Vector& steps) {
    const auto shares = [&](Real level) {
      return each(v, steps, [=](Real v_j, Real step) {
        return positive_root([=](Real p) { return step * p + std::log(p) + (level - v_j); });
      });
    };
    const Vector p = shares(root([&](Real level) { return 1 - sum(shares(level), same); }));
    return each(v, each(steps, p, std::multiplies<>()), std::minus<>());
  };
}

/// The nearest point of height h has the rest of v cut back to length h.
inline Prox soc() {
  return [](const Vector& v, const Vector& /*steps*/) {
    const Real width = std::sqrt(sum({v.begin() + 1, v.end()}, square));
    const Real height = positive_root([&](Real h) { return h - v[0] - excess(width - h); });
    Vector x =
        each(v, v, [&](Real v_j, Real) { return width > height ? v_j * height / width : v_j; });
    x[0] = height;
    return x;
  };
}

}  // namespace netprox::naive
