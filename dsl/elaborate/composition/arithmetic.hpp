#pragma once

#include <netprox/function.hpp>

namespace netprox::elaborate {

/// Operation{}(x) of one instance x, or Operation{}(x, p) with the first parameter p, as a function
/// with a value but no prox: all that a report needs.
template <typename Operation>
FunctionPtr arithmetic(Operation /*operation*/) {
  static const FunctionPtr made = [] {
    netprox_function table{};
    table.struct_size = sizeof table;
    table.value = [](const netprox_batch* batch, const double* x, double* out, char* /*message*/) {
      for (std::size_t k = 0; k < batch->count; ++k, x += batch->size) {
        if constexpr (std::is_invocable_v<Operation, const double*>) {
          out[k] = Operation{}(x);
        } else {
          out[k] = Operation{}(x, batch->arguments[0].values[k * batch->arguments[0].stride]);
        }
      }
      return 0;
    };
    return std::make_shared<const Function>(table, std::filesystem::path(), nullptr);
  }();
  return made;
}

}  // namespace netprox::elaborate
