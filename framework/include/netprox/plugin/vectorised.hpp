// Vector instructions chosen at run time, so that one build serves every processor.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

namespace netprox::plugin {

#if defined(__x86_64__) && !defined(NETPROX_PLUGIN_BASELINE_ONLY)

namespace detail {

// AVX2 brings no fused multiply-add, so both versions round alike.
template <class Loop>
[[gnu::target("avx2"), gnu::flatten]] void run_with_avx2(const Loop& loop) {
  loop();
}

template <class Loop>
[[gnu::target("avx512vl,avx512dq"), gnu::flatten]] void run_with_avx512(const Loop& loop) {
  loop();
}

}  // namespace detail

/// Runs `loop()`, compiled with all that it calls for the widest instructions at hand. AVX-512
/// is among them only with NETPROX_PLUGIN_AVX512, since it rounds alike only under
/// -ffp-contract=off.
template <class Loop>
void vectorised(const Loop& loop) {
#if defined(NETPROX_PLUGIN_AVX512)
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq")) {
    detail::run_with_avx512(loop);
    return;
  }
#endif
  if (__builtin_cpu_supports("avx2")) {
    detail::run_with_avx2(loop);
  } else {
    loop();
  }
}

#else

template <class Loop>
void vectorised(const Loop& loop) {
  loop();
}

#endif

/// Runs `loop(size)` as above. Each of `Known` gets a copy in which the size is a constant, so that
/// the loop over a short vector unrolls.
template <std::size_t... Known, class Loop>
void vectorised_for_size(std::size_t size, const Loop& loop) {
  const auto run = [&](auto known) {
    vectorised([=] { loop(known); });
    return true;
  };
  if (!((size == Known && run(std::integral_constant<std::size_t, Known>{})) || ...)) {
    run(size);
  }
}

/// The sum of term(0) ... term(size - 1), in interleaved lanes. The order is written out, so it
/// vectorises and yet is the same for every instruction set.
template <class Term>
double sum_of(std::size_t size, const Term& term) {
  constexpr std::size_t width = 16;
  double sum = 0;
  std::size_t j = 0;
  if (size >= width) {
    std::array<double, width> lanes{};
    for (; j + width <= size; j += width) {
      // Unrolled early, this would become 16 scalar sums.
#pragma GCC unroll 4
      for (std::size_t lane = 0; lane < width; ++lane) {
        lanes[lane] += term(j + lane);
      }
    }
    for (std::size_t lane = 0; lane < width / 4; ++lane) {
      sum += (lanes[lane] + lanes[lane + 4]) + (lanes[lane + 8] + lanes[lane + 12]);
    }
  }
  for (; j < size; ++j) {
    sum += term(j);
  }
  return sum;
}

}  // namespace netprox::plugin
