// From a batch's arguments to a function's struct. Include <netprox/plugin.hpp>.
#pragma once

#include <iterator>
#include <netprox/plugin/types.hpp>
#include <type_traits>
#include <utility>

// Hidden, or two libraries whose structs have the same name would share one table.
#pragma GCC visibility push(hidden)
namespace netprox::plugin::detail {

template <class F>
concept Separable = requires(const F f) { f.value(0.0); };

template <class F>
concept BindsByName = requires { F::parameters[0].parameter; };

template <BindsByName F>
inline constexpr auto bound_parameters = [] {
  std::array<Parameter, std::size(F::parameters)> list{};
  for (std::size_t p = 0; p < list.size(); ++p) {
    list[p] = F::parameters[p].parameter;
  }
  return list;
}();

/// A member that no parameter sets would be 0, or worked out from zeros, in silence.
template <BindsByName F>
constexpr bool binds_each_member_once() {
  std::size_t bytes = 0;
  for (const auto& one : F::parameters) {
    bytes += one.has_span ? sizeof(std::span<const double>) : sizeof(double);
    for (const auto& other : F::parameters) {
      if (&one != &other && one.number == other.number && one.array == other.array) {
        return false;
      }
    }
  }
  return bytes == sizeof(F);
}

template <class F>
constexpr std::span<const Parameter> parameters_of() {
  if constexpr (BindsByName<F>) {
    static_assert(binds_each_member_once<F>(), "bind each data member to exactly one parameter");
    return bound_parameters<F>;
  } else if constexpr (requires { F::parameters; }) {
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

template <class F, std::size_t Index, class Value>
void set_member(F& f, Value value) {
  constexpr auto binding = F::parameters[Index];
  static_assert(binding.has_span != std::is_same_v<Value, double>,
                "an array's member is a double in a separable function, and else a "
                "std::span<const double>");
  if constexpr (binding.has_span) {
    f.*binding.array = value;
  } else {
    f.*binding.number = value;
  }
}

/// The function with these values of its parameters.
template <class F, class... Value>
F with_arguments(Value... values) {
  if constexpr (BindsByName<F>) {
    F f{};
    [&]<std::size_t... Index>(std::index_sequence<Index...>) {
      (set_member<F, Index>(f, values), ...);
    }(ParameterIndices<F>{});
    return f;
  } else {
    static_assert(
        requires { F{values...}; },
        "give the struct a public data member for each of its parameters, in their order");
    return F{values...};
  }
}

/// The function with the arguments of one instance and, if it is separable, of one entry.
template <class F>
F instance_of(const netprox_batch& batch, std::size_t instance, std::size_t entry = 0) {
  return [&]<std::size_t... Index>(std::index_sequence<Index...>) {
    return with_arguments<F>(member<F, Index>(batch, instance, entry)...);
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
