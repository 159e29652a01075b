#pragma once

#include <cstddef>
#include <type_traits>

// Several numbers that are worked on at once, each with the same rounding as alone.

// Vectors are passed only between functions that are inlined into one another, or that are
// compiled for one instruction set, so the calling convention for them does not matter.
#pragma GCC diagnostic ignored "-Wpsabi"

// For a function too large for clang to inline into `vectorised` by itself. g++ must not get
// `always_inline`: its `flatten` then misses what that function calls.
#if defined(__clang__)
#define NETPROX_IN_VECTOR_LOOP [[gnu::always_inline]] inline
#else
#define NETPROX_IN_VECTOR_LOOP
#endif

namespace netprox {

using Four = double __attribute__((vector_size(32)));
using Eight = double __attribute__((vector_size(64)));

/// Unlike memcpy, a store through these types is known to change only doubles, so a loop can keep
/// its pointers and sizes in registers.
using UnalignedFour [[gnu::vector_size(32), gnu::aligned(8)]] = double;
using UnalignedEight [[gnu::vector_size(64), gnu::aligned(8)]] = double;

/// Stands in for Eight where no register holds one, since the compiler would keep it in memory.
struct TwoFours {
  Four low;
  Four high;
};

inline Four low_half(const TwoFours& eight) { return eight.low; }
inline Four high_half(const TwoFours& eight) { return eight.high; }
inline Four low_half(const Eight& e) { return __builtin_shufflevector(e, e, 0, 1, 2, 3); }
inline Four high_half(const Eight& e) { return __builtin_shufflevector(e, e, 4, 5, 6, 7); }
inline double low_half(double same) { return same; }
inline double high_half(double same) { return same; }

template <typename A, typename B>
concept HasTwoFours = std::is_same_v<A, TwoFours> || std::is_same_v<B, TwoFours>;

#define NETPROX_BY_HALVES(op)                                          \
  template <typename A, typename B>                                    \
    requires HasTwoFours<A, B>                                         \
  TwoFours operator op(const A& a, const B& b) {                       \
    return {low_half(a) op low_half(b), high_half(a) op high_half(b)}; \
  }                                                                    \
  template <typename B>                                                \
  void operator op##=(TwoFours& a, const B& b) {                       \
    a = a op b;                                                        \
  }
NETPROX_BY_HALVES(+)
NETPROX_BY_HALVES(-)
NETPROX_BY_HALVES(*)
NETPROX_BY_HALVES(/)
#undef NETPROX_BY_HALVES

template <typename Number>
Number larger(const Number& a, const Number& b) {
  if constexpr (std::is_same_v<Number, TwoFours>) {
    return {larger(a.low, b.low), larger(a.high, b.high)};
  } else {
    return a < b ? b : a;
  }
}

template <typename Number>
Number if_less(const Number& a, const Number& b, const Number& then, const Number& otherwise) {
  if constexpr (std::is_same_v<Number, TwoFours>) {
    return {if_less(a.low, b.low, then.low, otherwise.low),
            if_less(a.high, b.high, then.high, otherwise.high)};
  } else {
    return a < b ? then : otherwise;
  }
}

template <typename Number>
Number magnitude(const Number& number) {
  return larger(number, Number{} - number);
}

template <typename Number>
Number load(const double* from) {
  if constexpr (std::is_same_v<Number, double>) {
    return *from;
  } else if constexpr (std::is_same_v<Number, Four>) {
    return *reinterpret_cast<const UnalignedFour*>(from);
  } else if constexpr (std::is_same_v<Number, Eight>) {
    return *reinterpret_cast<const UnalignedEight*>(from);
  } else {
    return {load<Four>(from), load<Four>(from + 4)};
  }
}

inline void store(double* to, double value) { *to = value; }
inline void store(double* to, const Four& value) { *reinterpret_cast<UnalignedFour*>(to) = value; }
inline void store(double* to, const Eight& value) {
  *reinterpret_cast<UnalignedEight*>(to) = value;
}
inline void store(double* to, const TwoFours& value) {
  store(to, value.low);
  store(to + 4, value.high);
}

/// Eight lanes, of which lane k is number(k).
template <typename Wide, typename Get>
NETPROX_IN_VECTOR_LOOP Wide eight_of(const Get& number) {
  const Four low{number(0), number(1), number(2), number(3)};
  const Four high{number(4), number(5), number(6), number(7)};
  if constexpr (std::is_same_v<Wide, Eight>) {
    return __builtin_shufflevector(low, high, 0, 1, 2, 3, 4, 5, 6, 7);
  } else {
    return {low, high};
  }
}

/// Calls visit(a zero, i) for eight places at a time, then four, then one; the type of the zero
/// tells which.
template <typename Wide, typename Visit>
void for_lanes(std::size_t first, std::size_t end, const Visit& visit) {
  for (; first + 8 <= end; first += 8) {
    visit(Wide{}, first);
  }
  if (first + 4 <= end) {
    visit(Four{}, first);
    first += 4;
  }
#pragma GCC unroll 1
  for (int left = 3; left > 0 && first < end; --left) {
    visit(0.0, first++);
  }
}

using OneVector = std::integral_constant<std::size_t, 8>;

/// Calls use(size), with the size as a constant where it is that of one vector.
template <typename Use>
void with_size(std::size_t size, const Use& use) {
  size == 8 ? use(OneVector{}) : use(size);
}

/// Calls visit(0) ... visit(count - 1). Unrolling pays where a visit is only a few instructions.
template <bool Unrolled, typename Visit>
void for_each_index(std::size_t count, const Visit& visit) {
  std::size_t k = 0;
  for (; Unrolled && k + 4 <= count; k += 4) {
    visit(k);
    visit(k + 1);
    visit(k + 2);
    visit(k + 3);
  }
#pragma GCC unroll 1
  for (; k < count; ++k) {
    visit(k);
  }
}

template <typename Wide>
double lane_of(const Wide& lanes, std::size_t lane) {
  return reinterpret_cast<const double*>(&lanes)[lane];
}

/// The lanes of a double or a Four, and one of them to write to.
template <typename Number>
constexpr std::size_t lanes_in = std::is_same_v<Number, double> ? 1 : 4;

template <typename Number>
double& lane_in(Number& lanes, std::size_t lane) {
  return reinterpret_cast<double*>(&lanes)[lane];
}

inline double sum_of(const Four& four) { return (four[0] + four[1]) + (four[2] + four[3]); }

/// The sum_of each, with the same bits, in six shuffles.
inline Four sums_of(const Four& a, const Four& b, const Four& c, const Four& d) {
  const auto add_neighbours = [](const Four& p, const Four& q) {
    return __builtin_shufflevector(p, q, 0, 4, 2, 6) + __builtin_shufflevector(p, q, 1, 5, 3, 7);
  };
  const Four low = add_neighbours(a, b);
  const Four high = add_neighbours(c, d);
  return __builtin_shufflevector(low, high, 0, 1, 4, 5) +
         __builtin_shufflevector(low, high, 2, 3, 6, 7);
}

/// A sum of what for_lanes visits, in an order that does not depend on the instruction set.
template <typename Wide>
class LaneSum {
 public:
  void add(const Wide& numbers) { eight_ += numbers; }
  void add(const Four& numbers) { four_ += numbers; }
  void add(double number) { one_ += number; }
  double total() const { return sum_of((low_half(eight_) + high_half(eight_)) + four_) + one_; }

 private:
  Wide eight_{};
  Four four_{};
  double one_ = 0;
};

/// Some entries in a row of an array that holds member after member. They are of one member, or
/// `across` members of one entry each.
template <typename Number>
struct EntryCursor {
  std::size_t member;
  std::size_t entry;  ///< within the member
  std::size_t index;  ///< within the array
  bool across;

  Number get(const double* values) const { return load<Number>(values + index); }
  void put(double* values, const Number& value) const { store(values + index, value); }
  /// Has the cache fetch what `get` would read. That pays on Intel's servers, which have AVX-512;
  /// on AMD's Zen 3 it only costs time.
  void fetch([[maybe_unused]] const double* values) const {
    if constexpr (std::is_same_v<Number, Eight>) {
      __builtin_prefetch(values + index, 0, 2);
    }
  }
  /// From an array with one number for each member.
  Number of_member(const double* values) const {
    return across ? load<Number>(values + member) : values[member] - Number{};
  }
};

/// Calls visit(an EntryCursor) until it has seen the `size` entries of each of `count` members.
template <typename Wide, typename Visit>
NETPROX_IN_VECTOR_LOOP void for_entries(std::size_t count, std::size_t size, const Visit& visit) {
  const auto along_vectors = [&](auto known, auto unrolled) {
    for_each_index<unrolled>(count, [&](std::size_t m) {
      for_lanes<Wide>(0, known, [&]<typename Number>(const Number&, std::size_t k) {
        visit(EntryCursor<Number>{m, k, m * known + k, false});
      });
    });
  };
  if (size == 1) {
    for_each_index<true>(count / 8,
                         [&](std::size_t e) { visit(EntryCursor<Wide>{8 * e, 0, 8 * e, true}); });
#pragma GCC unroll 1
    for (std::size_t m = count / 8 * 8; m < count; ++m) {
      visit(EntryCursor<double>{m, 0, m, true});
    }
  } else if (size == 8) {
    along_vectors(OneVector{}, std::true_type{});
  } else {
    along_vectors(size, std::false_type{});
  }
}

}  // namespace netprox
