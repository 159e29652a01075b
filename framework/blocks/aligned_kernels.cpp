#include "framework/blocks/aligned_kernels.hpp"

#include "framework/blocks/vectors.hpp"

namespace netprox {
namespace {

/// What the entries of one run share. The flags are known at compile time, so that the loops over
/// runs and entries have no branches.
template <bool Two, bool Diagonal, bool Coupled, bool Function>
struct Run {
  Run(const AlignedChunk& chunk, std::size_t m) {
    take<0>(chunk, m);
    if constexpr (Two) {
      take<1>(chunk, m);
    }
    if constexpr (Coupled) {
      inverse = 1 / (chunk.softness[m] + both(e[0] * e[0] * d[0], e[1] * e[1] * d[1]));
    }
    if constexpr (Function) {
      double reduced[2] = {a[0], a[1]};
      double t = 0;
      if constexpr (Coupled) {
        t = both(a[0] * e[0] * d[0], a[1] * e[1] * d[1]) * inverse;
        reduced[0] -= t * e[0];
        reduced[1] -= t * e[1];
      }
      direction[0] = reduced[0] * d[0];
      direction[1] = reduced[1] * d[1];
      metric = both(reduced[0] * direction[0], reduced[1] * direction[1]);
      if constexpr (Coupled) {
        metric += t * t * chunk.softness[m];
      }
    }
  }

  template <int F>
  void take(const AlignedChunk& chunk, std::size_t m) {
    d[F] = chunk.step[F][m];
    if constexpr (Diagonal) {
      shrink[F] = 1 / (1 + d[F] * chunk.curvature[F][m]);
      d[F] *= shrink[F];
    }
    if constexpr (Coupled) {
      e[F] = chunk.e[F][m];
    }
    if constexpr (Function) {
      a[F] = chunk.a[F][m];
    }
  }

  static double both(double first, double second) { return Two ? first + second : first; }

  /// With no quadratic, p is v and need not be stored.
  static constexpr bool moves = Diagonal || Coupled;

  void minimise(const AlignedChunk& chunk, std::size_t i) const {
    double p[2] = {chunk.v[0][i], Two ? chunk.v[1][i] : 0};
    if constexpr (Diagonal) {
      p[0] = shrink[0] * p[0] - d[0] * chunk.slope[0][i];
      p[1] = Two ? shrink[1] * p[1] - d[1] * chunk.slope[1][i] : 0;
    }
    if constexpr (Coupled) {
      const double y = (chunk.c[i] + both(e[0] * p[0], e[1] * p[1])) * inverse;
      p[0] -= y * (e[0] * d[0]);
      p[1] -= y * (e[1] * d[1]);
    }
    if constexpr (moves) {
      chunk.x[0][i] = p[0];
      if constexpr (Two) {
        chunk.x[1][i] = p[1];
      }
    }
    if constexpr (Function) {
      chunk.r[i] = chunk.b[i] + both(a[0] * p[0], a[1] * p[1]);
    }
  }

  double shrink[2] = {};
  double d[2] = {};
  double e[2] = {};
  double a[2] = {};
  double direction[2] = {};
  double inverse = 0;
  double metric = 0;
};

/// Calls use(two, diagonal, coupled) with the chunk's flags as types.
template <typename Use>
void with_flags(const AlignedChunk& chunk, const Use& use) {
  const auto branch = [](bool flag, const auto& next) {
    flag ? next(std::true_type{}) : next(std::false_type{});
  };
  branch(chunk.curvature[0] != nullptr, [&](auto diagonal) {
    if (!chunk.two_fields) {
      use(std::false_type{}, diagonal, std::false_type{});
    } else {
      branch(chunk.e[0] != nullptr,
             [&](auto coupled) { use(std::true_type{}, diagonal, coupled); });
    }
  });
}

template <typename R, bool Function>
void minimise_runs(const AlignedChunk chunk) {
  for_entries(chunk.count, chunk.size, [&](std::size_t m) {
    const R run(chunk, m);
    if constexpr (Function) {
      chunk.function_step[m] = chunk.weight[m] * run.metric;
    }
    return [&chunk, run](std::size_t i, std::size_t) { run.minimise(chunk, i); };
  });
}

template <typename R>
void finish_two_fields(const AlignedChunk chunk) {
  const double* p0 = R::moves ? chunk.x[0] : chunk.v[0];
  const double* p1 = R::moves ? chunk.x[1] : chunk.v[1];
  for_entries(chunk.count, chunk.size, [&](std::size_t m) {
    const R run(chunk, m);
    const double inverse = 1 / run.metric;
    return [&, share0 = run.direction[0] * inverse, share1 = run.direction[1] * inverse](
               std::size_t i, std::size_t) {
      const double move = chunk.u[i] - chunk.r[i];
      chunk.x[0][i] = p0[i] + share0 * move;
      chunk.x[1][i] = p1[i] + share1 * move;
    };
  });
}

/// Solving a x + b = u outright keeps exact zeros and bounds exact.
void finish_one_field(const AlignedChunk chunk) {
  for_entries(chunk.count, chunk.size, [&](std::size_t m) {
    return [&, inverse = 1 / chunk.a[0][m]](std::size_t i, std::size_t) {
      chunk.x[0][i] = (chunk.u[i] - chunk.b[i]) * inverse;
    };
  });
}

}  // namespace

NETPROX_VECTORISED
void minimise_aligned(const AlignedChunk& chunk) noexcept {
  with_flags(chunk, [&](auto two, auto diagonal, auto coupled) {
    if (chunk.r != nullptr) {
      minimise_runs<Run<two, diagonal, coupled, true>, true>(chunk);
    } else {
      minimise_runs<Run<two, diagonal, coupled, false>, false>(chunk);
    }
  });
}

NETPROX_VECTORISED
void finish_aligned(const AlignedChunk& chunk) noexcept {
  with_flags(chunk, [&](auto two, auto diagonal, auto coupled) {
    if constexpr (two) {
      finish_two_fields<Run<two, diagonal, coupled, true>>(chunk);
    } else {
      finish_one_field(chunk);
    }
  });
}

}  // namespace netprox
