// The secular equation: the least s >= 0 with |u| <= 1, where u_j = a_j / (s + d_j) and d > 0.
//
// 1 / |u| is concave and increasing in s, so Newton's method on it climbs to the root from any
// lower bound and never passes it.
#pragma once

#include <cstring>
#include <netprox/plugin/numerics/basics.hpp>
#include <netprox/plugin/numerics/quad.hpp>

namespace netprox::plugin {

struct alignas(sizeof(Quad)) SecularTerms {
  Quad a;
  Quad d;
};

/// The four lanes hold four short equations or, if `IsOne`, every fourth term of a long one.
template <bool IsOne>
class SecularLanes {
 public:
  explicit SecularLanes(std::span<const SecularTerms> terms) : terms_(terms) {
    start();
    climb();
  }

  double root(std::size_t lane) const { return s_[lane]; }

 private:
  static void add_lanes(Quad& x) {
    if constexpr (IsOne) {
      x = Quad{} + total(x);
    }
  }

  static void square_roots(const Quad& x, Quad& roots) {
    roots = Quad{std::sqrt(x[0]), std::sqrt(x[1]), std::sqrt(x[2]), std::sqrt(x[3])};
  }

  /// The larger of two lower bounds. At the first every |u_j| <= 1, which rules out overflow. The
  /// second, by Jensen's inequality, is |a| less the mean of d weighted by a^2.
  void start() {
    Quad s{};
    Quad least_d = terms_.front().d;
    Quad squares{};
    Quad moment{};
    for (const auto& [a, d] : terms_) {
      const Quad excess = (a < 0 ? -a : a) - d;
      s = excess > s ? excess : s;
      least_d = d < least_d ? d : least_d;
      squares += a * a;
      moment += a * a * d;
    }
    if constexpr (IsOne) {
      s = Quad{} + std::max({s[0], s[1], s[2], s[3]});
      least_d = Quad{} + std::min({least_d[0], least_d[1], least_d[2], least_d[3]});
    }
    add_lanes(squares);
    add_lanes(moment);
    Quad bound;
    square_roots(squares, bound);
    bound -= moment / squares;
    s_ = ((squares > 1e-200) & (squares < 1e200) & (bound > s)) ? bound : s;
    least_d_ = least_d;
  }

  /// A lane that has arrived stands still, so its root does not depend on its neighbours.
  void climb() {
    auto is_moving = s_ >= 0;
    for (int iteration = 0; iteration < 200; ++iteration) {
      Quad squares{};
      Quad slope{};
      for (const auto& [a, d] : terms_) {
        const Quad inverse = 1 / (s_ + d);
        const Quad u = a * inverse;
        squares += u * u;
        slope += u * u * inverse;
      }
      add_lanes(squares);
      add_lanes(slope);
      Quad length;
      square_roots(squares, length);
      const Quad move = (length - 1) * (squares / slope);
      is_moving &= squares > 1 + 1e-15;
      s_ = is_moving ? s_ + move : s_;
      // After a move this small, the next would be below 1e-16 of every s + d_j.
      is_moving &= move > 1e-8 * (s_ + least_d_);
      if ((is_moving[0] | is_moving[1] | is_moving[2] | is_moving[3]) == 0) {
        break;
      }
    }
  }

  alignas(sizeof(Quad)) Quad s_{};
  Quad least_d_{};
  std::span<const SecularTerms> terms_;
};

inline void short_secular_roots(std::span<SecularTerms> terms, const double* a, const double* d,
                                std::span<double> roots) {
  for (std::size_t k = 0; k < roots.size(); k += 4) {
    // Spare lanes repeat the last equation.
    const std::size_t last = std::min<std::size_t>(3, roots.size() - 1 - k);
    const auto at = [&](std::size_t lane) { return (k + std::min(lane, last)) * terms.size(); };
    for (std::size_t j = 0; j < terms.size(); ++j) {
      terms[j].a = Quad{a[at(0) + j], a[at(1) + j], a[at(2) + j], a[at(3) + j]};
      terms[j].d = Quad{d[at(0) + j], d[at(1) + j], d[at(2) + j], d[at(3) + j]};
    }
    const SecularLanes<false> lanes(terms);
    for (std::size_t lane = 0; lane <= last; ++lane) {
      roots[k + lane] = lanes.root(lane);
    }
  }
}

inline double long_secular_root(std::span<SecularTerms> terms, std::size_t size, const double* a,
                                const double* d) {
  // Spare lanes add nothing.
  terms.back() = {Quad{}, Quad{} + d[0]};
  for (std::size_t q = 0; q < size / 4; ++q) {
    std::memcpy(&terms[q].a, a + 4 * q, sizeof(Quad));
    std::memcpy(&terms[q].d, d + 4 * q, sizeof(Quad));
  }
  for (std::size_t j = size - size % 4; j < size; ++j) {
    terms.back().a[j % 4] = a[j];
    terms.back().d[j % 4] = d[j];
  }
  return SecularLanes<true>(terms).root(0);
}

/// Solves one equation for each root; equation k has the `size` numbers at a + k size, d + k size.
inline void secular_roots(std::size_t size, const double* a, const double* d,
                          std::span<double> roots) {
  const bool is_short = size < 20;
  const std::span<SecularTerms> terms = scratch<SecularTerms>(is_short ? size : (size + 3) / 4);
  vectorised([=] {
    if (is_short) {
      short_secular_roots(terms, a, d, roots);
      return;
    }
    for (std::size_t k = 0; k < roots.size(); ++k) {
      roots[k] = long_secular_root(terms, size, a + k * size, d + k * size);
    }
  });
}

}  // namespace netprox::plugin
