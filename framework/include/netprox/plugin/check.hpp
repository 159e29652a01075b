// The checks of a batch's sizes and arguments. Include <netprox/plugin.hpp>.
#pragma once

#include <algorithm>
#include <cmath>
#include <netprox/plugin/instance.hpp>

#pragma GCC visibility push(hidden)
namespace netprox::plugin::detail {

inline void check_size(const Parameter& parameter, std::size_t given, std::size_t size,
                       bool is_separable) {
  if (given == 1 || (parameter.is_array && (!is_separable || given == size))) {
    return;
  }
  const std::string wanted =
      parameter.is_array ? " or one for each of the " + std::to_string(size) + " entries" : "";
  throw std::invalid_argument(parameter.name + (" must be one number" + wanted) + ", but has " +
                              std::to_string(given));
}

inline void check_numbers(const Parameter& parameter, const netprox_argument& argument,
                          std::size_t instance) {
  for (std::size_t j = 0; j < argument.size; ++j) {
    if (std::isnan(argument.values[instance * argument.stride + j])) {
      const std::string entry = argument.size > 1 ? "entry " + std::to_string(j + 1) + ": " : "";
      throw std::invalid_argument(entry + parameter.name + " must be a number, but is NaN");
    }
  }
}

template <class F>
void run_check([[maybe_unused]] const F& f, [[maybe_unused]] Layout layout) {
  if constexpr (requires { f.check(layout); }) {
    f.check(layout);
  } else if constexpr (requires { f.check(); }) {
    f.check();
  } else {
    static_assert(
        !requires { &F::check; }, "write `void check() const` or `void check(Layout) const`");
  }
}

template <class F>
void check_entries(const netprox_batch& batch, std::size_t instance) {
  for (std::size_t j = 0; j < batch.size; ++j) {
    try {
      run_check(instance_of<F>(batch, instance, j), layout_of(batch));
    } catch (const std::exception& error) {
      throw std::invalid_argument("entry " + std::to_string(j + 1) + ": " + error.what());
    }
  }
}

/// Throws at the first fault, leaving its instance in `instance`.
template <class F>
void check_batch(const netprox_batch& batch, std::size_t& instance) {
  constexpr std::span<const Parameter> parameters = parameters_of<F>();
  bool varies_by_instance = false;
  bool varies_by_entry = false;
  instance = 0;
  for (std::size_t p = 0; p < parameters.size(); ++p) {
    check_size(parameters[p], batch.arguments[p].size, batch.size, Separable<F>);
    varies_by_instance = varies_by_instance || batch.arguments[p].stride != 0;
    varies_by_entry = varies_by_entry || (Separable<F> && batch.arguments[p].size > 1);
  }
  for (; instance < (varies_by_instance ? batch.count : 1); ++instance) {
    for (std::size_t p = 0; p < parameters.size(); ++p) {
      check_numbers(parameters[p], batch.arguments[p], instance);
    }
    if (varies_by_entry) {
      check_entries<F>(batch, instance);
    } else {
      run_check(instance_of<F>(batch, instance), layout_of(batch));
    }
  }
}

}  // namespace netprox::plugin::detail
#pragma GCC visibility pop
