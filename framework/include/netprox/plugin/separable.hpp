// The prox and value of a separable function over a batch, in loops that vectorise.
#pragma once

#include <algorithm>
#include <netprox/plugin/instance.hpp>
#include <netprox/plugin/search.hpp>
#include <netprox/plugin/vectorised.hpp>

#pragma GCC visibility push(hidden)
namespace netprox::plugin::detail {

template <class F>
concept HasScalarProx = requires(const F f) { f.prox(0.0, 1.0); };

/// The steps, or one argument, as a row for each instance. Whether it varies along a row is known
/// when compiling, so what depends on it alone leaves the inner loop.
template <bool Varies>
struct Rows {
  const double* values;
  std::size_t stride;

  auto operator[](std::size_t instance) const {
    if constexpr (Varies) {
      return values + instance * stride;
    } else {
      return values[instance * stride];
    }
  }
};

inline double at(double same, std::size_t /*entry*/) { return same; }
inline double at(const double* row, std::size_t entry) { return row[entry]; }

template <class F, class Step, class... Row>
void prox_row(std::size_t size, const double* __restrict v, double* __restrict out, Step step,
              Row... arguments) {
  // Unrolled whole, a row of 4 or 8 would be vectorised across rows, at the price of shuffles.
#pragma GCC unroll 3
  for (std::size_t j = 0; j < size; ++j) {
    out[j] = with_arguments<F>(at(arguments, j)...).prox(v[j], at(step, j));
  }
}

/// Turns each of `sources` into Rows, one at a time, and then runs the loops.
template <class F, std::size_t N, class... Known>
void prox_rows(std::size_t count, std::size_t size, const double* v, double* out,
               const std::array<netprox_argument, N>& sources, Known... known) {
  if constexpr (sizeof...(Known) == N) {
    const auto loop = [=](std::size_t length) {
      for (std::size_t k = 0; k < count; ++k) {
        prox_row<F>(length, v + k * length, out + k * length, known[k]...);
      }
    };
    if constexpr ((std::is_same_v<Known, Rows<false>> && ...)) {
      vectorised_for_size<2, 3, 4, 8>(size, loop);
    } else {
      vectorised_for_size<>(size, loop);
    }
  } else if (const netprox_argument& next = sources[sizeof...(Known)]; next.size == 1) {
    prox_rows<F>(count, size, v, out, sources, known..., Rows<false>{next.values, next.stride});
  } else {
    prox_rows<F>(count, size, v, out, sources, known..., Rows<true>{next.values, next.stride});
  }
}

/// Treats the whole batch as one row where every source is one number, or one for each entry.
template <class F>
void prox_in_rows(const netprox_batch& batch, const double* v, netprox_argument steps,
                  double* out) {
  std::array<netprox_argument, parameters_of<F>().size() + 1> sources{steps};
  std::copy_n(batch.arguments, sources.size() - 1, sources.begin() + 1);
  const auto is_dense = [&](const netprox_argument& source) {
    return source.size == batch.size && source.stride == batch.size;
  };
  const bool is_flat = std::ranges::all_of(sources, [&](const netprox_argument& source) {
    return is_dense(source) || (source.size == 1 && source.stride == 0);
  });
  if (!is_flat) {
    prox_rows<F>(batch.count, batch.size, v, out, sources);
    return;
  }
  for (netprox_argument& source : sources) {
    source.size = is_dense(source) ? batch.count * batch.size : 1;
  }
  prox_rows<F>(1, batch.count * batch.size, v, out, sources);
}

template <class F>
void prox_separable(const netprox_batch& batch, const double* v, const double* step, bool per_entry,
                    double* out) {
  static_assert(
      HasScalarProx<F> || requires(const F f) { f.derivative(0.0); },
      "add `double prox(double v, double step) const` or `double derivative(double x) const`");
  // Each parameter doubles the number of loops to compile.
  if constexpr (HasScalarProx<F> && parameters_of<F>().size() <= 2) {
    const std::size_t steps = per_entry ? batch.size : 1;
    prox_in_rows<F>(batch, v, {step, steps, steps}, out);
  } else {
    for (std::size_t k = 0, i = 0; k < batch.count; ++k) {
      for (std::size_t j = 0; j < batch.size; ++j, ++i) {
        const F f = instance_of<F>(batch, k, j);
        if constexpr (HasScalarProx<F>) {
          out[i] = f.prox(v[i], step[per_entry ? i : k]);
        } else {
          out[i] = prox_by_search(f, v[i], step[per_entry ? i : k]);
        }
      }
    }
  }
}

/// As for the search, a formula such as -log(x) marks the end of its domain by NaN.
template <class F>
double entry_value(const F& f, double x) {
  const double value = f.value(x);
  return !HasScalarProx<F> && std::isnan(value) && !std::isnan(x) ? infinity : value;
}

template <class F>
void sum_rows(F f, std::size_t count, std::size_t size, const double* __restrict x,
              double* __restrict out) {
  for (std::size_t k = 0; k < count; ++k) {
    out[k] = sum_of(size, [&](std::size_t j) { return entry_value(f, x[k * size + j]); });
  }
}

template <class F>
void value_separable(const netprox_batch& batch, const double* x, double* out) {
  const std::span<const netprox_argument> arguments(batch.arguments, parameters_of<F>().size());
  const auto is_constant = [](const netprox_argument& a) { return a.size == 1 && a.stride == 0; };
  if (std::ranges::all_of(arguments, is_constant)) {
    vectorised_for_size<1, 8>(batch.size, [=](std::size_t size) {
      sum_rows(instance_of<F>(batch, 0), batch.count, size, x, out);
    });
    return;
  }
  for (std::size_t k = 0; k < batch.count; ++k) {
    out[k] = sum_of(batch.size, [&](std::size_t j) {
      return entry_value(instance_of<F>(batch, k, j), x[k * batch.size + j]);
    });
  }
}

}  // namespace netprox::plugin::detail
#pragma GCC visibility pop
