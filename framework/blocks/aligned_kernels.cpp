#include "framework/blocks/aligned_kernels.hpp"

#include "framework/simd/vectorised.hpp"

namespace netprox {
namespace {

/// Which pieces a chunk has. They are known at compile time, so that its loops have no branches.
template <bool Two, bool Diagonal, bool Coupled, bool Function>
struct AlignedPieces {
  static constexpr bool two = Two;
  static constexpr bool diagonal = Diagonal;
  static constexpr bool coupled = Coupled;
  static constexpr bool function = Function;
  /// With no quadratic, p is v and need not be stored.
  static constexpr bool moves = Diagonal || Coupled;

  template <typename Number>
  static Number both(const Number& first, const Number& second) {
    return Two ? first + second : first;
  }
};

/// What the entries of one run, or of each of eight runs, share in one field.
template <typename Has, typename Number>
struct AlignedField {
  AlignedField(const AlignedChunk& chunk, std::size_t f, std::size_t m)
      : d(load<Number>(chunk.step[f] + m)) {
    if constexpr (Has::diagonal) {
      shrink = 1 / (1 + d * load<Number>(chunk.curvature[f] + m));
      d *= shrink;
    }
    if constexpr (Has::coupled) {
      e = load<Number>(chunk.e[f] + m);
    }
    if constexpr (Has::function) {
      a = load<Number>(chunk.a[f] + m);
    }
  }

  Number d;
  Number shrink{};
  Number e{};
  Number a{};
  Number direction{};
};

/// Likewise in all fields; where there is only one, `second` repeats it and counts for nothing.
template <typename Has, typename Number>
struct AlignedRun {
  AlignedRun(const AlignedChunk& chunk, std::size_t m)
      : first(chunk, 0, m), second(chunk, Has::two ? 1 : 0, m) {
    Number inverse_weight{};
    if constexpr (Has::coupled) {
      inverse_weight = load<Number>(chunk.inverse_weight + m);
      inverse =
          1 / (inverse_weight + (first.e * first.e * first.d + second.e * second.e * second.d));
    }
    if constexpr (Has::function) {
      Number reduced0 = first.a;
      Number reduced1 = second.a;
      Number t{};
      if constexpr (Has::coupled) {
        t = (first.a * first.e * first.d + second.a * second.e * second.d) * inverse;
        reduced0 -= t * first.e;
        reduced1 -= t * second.e;
      }
      first.direction = reduced0 * first.d;
      second.direction = reduced1 * second.d;
      metric = Has::both(reduced0 * first.direction, reduced1 * second.direction);
      if constexpr (Has::coupled) {
        metric += t * t * inverse_weight;
      }
    }
  }

  template <typename Entry>
  void minimise(const AlignedChunk& chunk, std::size_t i) const {
    constexpr std::size_t last = Has::two ? 1 : 0;
    auto p0 = load<Entry>(chunk.v[0] + i);
    auto p1 = load<Entry>(chunk.v[last] + i);
    if constexpr (Has::diagonal) {
      p0 = first.shrink * p0 - first.d * load<Entry>(chunk.slope[0] + i);
      p1 = second.shrink * p1 - second.d * load<Entry>(chunk.slope[last] + i);
    }
    if constexpr (Has::coupled) {
      const Entry y = (load<Entry>(chunk.c + i) + (first.e * p0 + second.e * p1)) * inverse;
      p0 -= y * (first.e * first.d);
      p1 -= y * (second.e * second.d);
    }
    if constexpr (Has::moves) {
      store(chunk.x[0] + i, p0);
      if constexpr (Has::two) {
        store(chunk.x[1] + i, p1);
      }
    }
    if constexpr (Has::function) {
      store(chunk.r + i, load<Entry>(chunk.b + i) + Has::both(first.a * p0, second.a * p1));
    }
  }

  AlignedField<Has, Number> first;
  AlignedField<Has, Number> second;
  Number inverse{};
  Number metric{};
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

/// Calls at_run(a zero, m, for_its_entries) for each run, or for eight runs of one entry at once;
/// the type of the zero tells which. In turn for_its_entries(visit) calls visit(a zero, i).
template <typename Wide, typename AtRun>
void for_runs(const AlignedChunk& chunk, const AtRun& at_run) {
  std::size_t m = 0;
  for (; chunk.size == 1 && m + 8 <= chunk.count; m += 8) {
    at_run(Wide{}, m, [&](const auto& visit) { visit(Wide{}, m); });
  }
  with_size(chunk.size, [&](auto size) {
    for (; m < chunk.count; ++m) {
      at_run(0.0, m, [&](const auto& visit) {
        for_lanes<Wide>(0, size,
                        [&](const auto& zero, std::size_t k) { visit(zero, m * size + k); });
      });
    }
  });
}

template <typename Wide, typename Has>
void minimise_runs(const AlignedChunk& chunk) {
  for_runs<Wide>(chunk,
                 [&]<typename Number>(const Number&, std::size_t m, const auto& for_its_entries) {
                   const AlignedRun<Has, Number> run(chunk, m);
                   if constexpr (Has::function) {
                     store(chunk.function_step + m, load<Number>(chunk.weight + m) * run.metric);
                   }
                   for_its_entries([&]<typename Entry>(const Entry&, std::size_t i) {
                     run.template minimise<Entry>(chunk, i);
                   });
                 });
}

template <typename Wide, typename Has>
void finish_two_fields(const AlignedChunk& chunk) {
  const double* p0 = Has::moves ? chunk.x[0] : chunk.v[0];
  const double* p1 = Has::moves ? chunk.x[1] : chunk.v[1];
  for_runs<Wide>(chunk,
                 [&]<typename Number>(const Number&, std::size_t m, const auto& for_its_entries) {
                   const AlignedRun<Has, Number> run(chunk, m);
                   const Number inverse = 1 / run.metric;
                   const Number share0 = run.first.direction * inverse;
                   const Number share1 = run.second.direction * inverse;
                   for_its_entries([&]<typename Entry>(const Entry&, std::size_t i) {
                     const Entry move = load<Entry>(chunk.u + i) - load<Entry>(chunk.r + i);
                     store(chunk.x[0] + i, load<Entry>(p0 + i) + share0 * move);
                     store(chunk.x[1] + i, load<Entry>(p1 + i) + share1 * move);
                   });
                 });
}

/// Solving a x + b = u outright keeps exact zeros and bounds exact. But where a x is so small
/// beside b that u lacks its digits, x takes only the prox's move.
template <typename Wide>
void finish_one_field(const AlignedChunk& chunk) {
  constexpr double drowned_share = 1e-6;
  const double* p = chunk.curvature[0] != nullptr ? chunk.x[0] : chunk.v[0];
  for_runs<Wide>(
      chunk, [&]<typename Number>(const Number&, std::size_t m, const auto& for_its_entries) {
        const Number inverse = 1 / load<Number>(chunk.a[0] + m);
        for_its_entries([&]<typename Entry>(const Entry&, std::size_t i) {
          const auto u = load<Entry>(chunk.u + i);
          const auto r = load<Entry>(chunk.r + i);
          const auto b = load<Entry>(chunk.b + i);
          store(chunk.x[0] + i,
                if_less<Entry>(magnitude<Entry>(r - b), drowned_share * magnitude(b),
                               load<Entry>(p + i) + (u - r) * inverse, (u - b) * inverse));
        });
      });
}

}  // namespace

void minimise_aligned(const AlignedChunk& chunk) noexcept {
  with_flags(chunk, [&]<typename Two, typename Diagonal, typename Coupled>(Two, Diagonal, Coupled) {
    if (chunk.r != nullptr) {
      vectorised([&]<typename Wide>() {
        minimise_runs<Wide, AlignedPieces<Two{}, Diagonal{}, Coupled{}, true>>(chunk);
      });
    } else {
      vectorised([&]<typename Wide>() {
        minimise_runs<Wide, AlignedPieces<Two{}, Diagonal{}, Coupled{}, false>>(chunk);
      });
    }
  });
}

void finish_aligned(const AlignedChunk& chunk) noexcept {
  if (!chunk.two_fields) {
    vectorised([&]<typename Wide>() { finish_one_field<Wide>(chunk); });
    return;
  }
  with_flags(chunk, [&]<typename Two, typename Diagonal, typename Coupled>(Two, Diagonal, Coupled) {
    vectorised([&]<typename Wide>() {
      if constexpr (Two{}) {
        finish_two_fields<Wide, AlignedPieces<true, Diagonal{}, Coupled{}, true>>(chunk);
      }
    });
  });
}

}  // namespace netprox
