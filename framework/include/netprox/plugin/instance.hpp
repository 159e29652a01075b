// From a batch's arguments to a function's struct. Include <netprox/plugin.hpp>.
#pragma once

#include <iterator>
#include <netprox/plugin/types.hpp>
#include <utility>

// Hidden, or two libraries whose structs have the same name would share one table.
#pragma GCC visibility push(hidden)
namespace netprox::plugin::detail {

template <class F>
concept Separable = requires(const F f) { f.value(0.0); };

template <class F>
constexpr std::span<const Parameter> parameters_of() {
  if constexpr (requires { F::parameters; }) {
    return F::parameters;
  } else {
    return {};
  }
}

template <class F>
using ParameterIndices = std::make_index_sequence<parameters_of<F>().size()>;

template <class F, std::size_t Index>
auto member(const netprox_batch& batch, std::size_t instance, std::size_t entry) {
  const netprox_argument& argument = batch.arguments[Index];
  const double* values = argument.values + instance * argument.stride;
  if constexpr (parameters_of<F>()[Index].is_array && !Separable<F>) {
    return std::span<const double>(values, argument.size);
  } else {
    return values[argument.size == 1 ? 0 : entry];
  }
}

/// The function with the arguments of one instance and, if it is separable, of one entry.
template <class F>
F instance_of(const netprox_batch& batch, std::size_t instance, std::size_t entry = 0) {
  return [&]<std::size_t... Index>(std::index_sequence<Index...>) {
    static_assert(
        requires { F{member<F, Index>(batch, instance, entry)...}; },
        "give the struct a public data member for each of its parameters, in their order");
    return F{member<F, Index>(batch, instance, entry)...};
  }(ParameterIndices<F>{});
}

inline Layout layout_of(const netprox_batch& batch) {
  return {batch.size, {batch.part_sizes, batch.num_parts}};
}

inline Input input_of(const netprox_batch& batch, const double* x, std::size_t instance) {
  return {{x + instance * batch.size, batch.size}, layout_of(batch).parts};
}

}  // namespace netprox::plugin::detail
#pragma GCC visibility pop
