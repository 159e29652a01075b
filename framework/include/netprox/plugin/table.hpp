// From a function's struct to its C table. Include <netprox/plugin.hpp>.
#pragma once

#include <cstdint>
#include <cstdio>
#include <netprox/plugin/check.hpp>
#include <netprox/plugin/separable.hpp>

#pragma GCC visibility push(hidden)
namespace netprox::plugin::detail {

template <class F, class Step>
concept ProxTakes = requires(const F f, Input v, Step step, Output out) { f.prox(v, step, out); };

/// Turns an exception into a status and a message.
template <class Body>
int guarded(char* message, const Body& body) noexcept {
  try {
    body();
    return 0;
  } catch (const std::exception& error) {
    std::snprintf(message, NETPROX_MESSAGE_SIZE, "%s", error.what());
  } catch (...) {
    std::snprintf(message, NETPROX_MESSAGE_SIZE, "it threw an exception");
  }
  return 1;
}

template <class F>
void prox_instances(const netprox_batch& batch, const double* v, const double* step, bool per_entry,
                    double* out) {
  static_assert(ProxTakes<F, double> || ProxTakes<F, Steps>,
                "add `void prox(Input v, double step, Output out) const`");
  for (std::size_t k = 0; k < batch.count; ++k) {
    const F f = instance_of<F>(batch, k);
    const Output result(out + k * batch.size, batch.size);
    const double* steps = step + (per_entry ? k * batch.size : k);
    if constexpr (ProxTakes<F, Steps>) {
      if (per_entry || !ProxTakes<F, double>) {
        f.prox(input_of(batch, v, k), Steps(steps, per_entry), result);
        continue;
      }
    }
    if constexpr (ProxTakes<F, double>) {
      f.prox(input_of(batch, v, k), *steps, result);
    }
  }
}

template <class F>
struct Callbacks {
  static int prox(const netprox_batch* batch, const double* v, const double* step, int per_entry,
                  double* out, char* message) {
    return guarded(message, [&] {
      if constexpr (requires { &F::prox_batch; }) {
        F::prox_batch(*batch, v, step, per_entry != 0, out);
      } else if constexpr (Separable<F>) {
        prox_separable<F>(*batch, v, step, per_entry != 0, out);
      } else {
        prox_instances<F>(*batch, v, step, per_entry != 0, out);
      }
    });
  }

  static int value(const netprox_batch* batch, const double* x, double* out, char* message) {
    return guarded(message, [&] {
      if constexpr (requires { &F::value_batch; }) {
        F::value_batch(*batch, x, out);
      } else if constexpr (Separable<F>) {
        value_separable<F>(*batch, x, out);
      } else {
        for (std::size_t k = 0; k < batch->count; ++k) {
          out[k] = instance_of<F>(*batch, k).value(input_of(*batch, x, k));
        }
      }
    });
  }

  static int check(const netprox_batch* batch, std::size_t* instance, char* message) {
    return guarded(message, [&] { check_batch<F>(*batch, *instance); });
  }

  static int equalities(const netprox_batch* one, netprox_emit emit, void* sink, char* message) {
    return guarded(message,
                   [&] { instance_of<F>(*one, 0).equalities(layout_of(*one), Emit(emit, sink)); });
  }

  static int quadratic(const netprox_batch* one, netprox_emit emit, void* sink, char* message) {
    return guarded(message,
                   [&] { instance_of<F>(*one, 0).quadratic(layout_of(*one), Emit(emit, sink)); });
  }

  static int epigraph(const netprox_batch* batch, const double* v, double* out, char* message) {
    return guarded(message, [&] {
      if constexpr (requires { &F::epigraph_batch; }) {
        F::epigraph_batch(*batch, v, out);
      } else {
        const std::size_t size = batch->size;
        for (std::size_t k = 0; k < batch->count; ++k, v += size + 1, out += size + 1) {
          out[size] = instance_of<F>(*batch, k).epigraph(input_of(*batch, v, 0), v[size],
                                                         Output(out, size));
        }
      }
    });
  }
};

template <class F>
constexpr std::uint64_t traits_of() {
  std::uint64_t traits = 0;
  if constexpr (requires { F::traits; }) {
    traits = F::traits;
  }
  if constexpr (Separable<F>) {
    traits |= NETPROX_SEPARABLE | NETPROX_STEP_PER_ENTRY;
  } else if constexpr (ProxTakes<F, Steps>) {
    traits |= NETPROX_STEP_PER_ENTRY;
  }
  return traits;
}

constexpr netprox_parameter to_table(const Parameter& parameter) {
  return {sizeof(netprox_parameter), parameter.name, parameter.default_value ? 0 : 1,
          parameter.is_array ? 1 : 0, parameter.default_value.value_or(0)};
}

template <class F, class Indices = ParameterIndices<F>>
struct ParameterTables;

template <class F, std::size_t... Index>
struct ParameterTables<F, std::index_sequence<Index...>> {
  static constexpr std::array<netprox_parameter, sizeof...(Index)> tables{
      to_table(parameters_of<F>()[Index])...};
  static constexpr std::array<const netprox_parameter*, sizeof...(Index)> list{&tables[Index]...};
};

template <class F>
constexpr netprox_function function_table() {
  static_assert(
      Separable<F> || requires(const F f, Input x) { f.value(x); } || requires { &F::value_batch; },
      "write `double value(double x) const` or `double value(Input x) const`; mind the const");
  netprox_function table{};
  table.struct_size = sizeof table;
  table.name = F::name;
  table.help = F::help;
  table.traits = traits_of<F>();
  table.num_parameters = ParameterTables<F>::list.size();
  table.parameters = ParameterTables<F>::list.data();
  table.prox = Callbacks<F>::prox;
  table.value = Callbacks<F>::value;
  table.check = Callbacks<F>::check;
  if constexpr (requires { &F::equalities; }) {
    table.equalities = Callbacks<F>::equalities;
  }
  if constexpr (requires { &F::quadratic; }) {
    table.quadratic = Callbacks<F>::quadratic;
  }
  if constexpr (
      requires(const F f, Input v, Output out) { f.epigraph(v, 0.0, out); } ||
      requires { &F::epigraph_batch; }) {
    table.epigraph = Callbacks<F>::epigraph;
  }
  if constexpr (requires { F::slopes[1]; }) {
    table.slopes[0] = F::slopes[0];
    table.slopes[1] = F::slopes[1];
  }
  return table;
}

template <class F>
struct FunctionTable {
  static constexpr netprox_function table = function_table<F>();
};

template <class... F>
struct Library {
  static constexpr std::array<const netprox_function*, sizeof...(F)> functions{
      &FunctionTable<F>::table...};
  static constexpr netprox_plugin table{sizeof(netprox_plugin), NETPROX_ABI_VERSION, sizeof...(F),
                                        functions.data()};
};

}  // namespace netprox::plugin::detail
#pragma GCC visibility pop
