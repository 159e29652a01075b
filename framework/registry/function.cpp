#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <netprox/error.hpp>
#include <netprox/function.hpp>
#include <utility>

#include "framework/registry/versioned.hpp"
#include "framework/support/running_calls.hpp"

namespace netprox {
namespace {

[[noreturn]] void fail(const Function& function, const char* callback, std::string_view cause) {
  throw PluginError(fmt::format("the {} of '{}' (from {}) failed: {}", callback, function.name(),
                                function.library().string(), cause));
}

/// Runs `callback(message)`, and gives its message if it fails. The ABI forbids exceptions, but
/// one from a careless C++ plugin need not end the process.
template <class Callback>
std::optional<std::string> attempt(const Function& function, const char* name,
                                   const Callback& callback) {
  const RunningCall running(function.name().c_str(), name);
  std::array<char, NETPROX_MESSAGE_SIZE> message;
  message.front() = '\0';
  try {
    if (callback(message.data()) == 0) {
      return std::nullopt;
    }
  } catch (const std::exception& error) {
    return fmt::format("it threw an exception: {}", error.what());
  } catch (...) {
    return "it threw an exception";
  }
  message.back() = '\0';
  return message.front() == '\0' ? "it gave no reason" : message.data();
}

std::vector<MatrixEntry> collect(const Function& function, const char* name,
                                 decltype(netprox_function::quadratic) callback,
                                 const netprox_batch& one) {
  if (callback == nullptr) {
    fail(function, name, "it has no such callback");
  }
  std::vector<MatrixEntry> entries;
  const netprox_emit emit = [](void* sink, std::size_t row, std::size_t column, double value) {
    static_cast<std::vector<MatrixEntry>*>(sink)->push_back({row, column, value});
  };
  if (const auto cause = attempt(
          function, name, [&](char* text) { return callback(&one, emit, &entries, text); })) {
    fail(function, name, *cause);
  }
  for (const MatrixEntry& entry : entries) {
    if (entry.column >= one.size || !std::isfinite(entry.value)) {
      fail(function, name,
           fmt::format("it gave {} in column {} (from 0) of a matrix with {} columns", entry.value,
                       entry.column, one.size));
    }
  }
  return entries;
}

}  // namespace

Function::Function(const netprox_function& table, std::filesystem::path library,
                   std::shared_ptr<const void> keep_loaded)
    : table_(known_fields(table)),
      name_(table_.name != nullptr ? table_.name : ""),
      help_(table_.help != nullptr ? table_.help : ""),
      library_(std::move(library)),
      keep_loaded_(std::move(keep_loaded)) {
  for (std::size_t k = 0; k < table_.num_parameters; ++k) {
    const netprox_parameter given = known_fields(*table_.parameters[k]);
    parameters_.push_back({given.name,
                           given.required != 0 ? std::nullopt : std::optional(given.default_value),
                           given.is_array != 0});
  }
}

Function::Function(const Function& other, std::uint64_t traits, std::vector<Parameter> more)
    : Function(other) {
  table_.traits = traits;
  table_.epigraph = nullptr;
  table_.slopes[0] = table_.slopes[1] = 0;
  table_.check = nullptr;
  table_.equalities = table_.quadratic = nullptr;
  std::ranges::move(more, std::back_inserter(parameters_));
}

void Function::prox(const netprox_batch& batch, const double* v, const double* step,
                    bool step_per_entry, double* out) const {
  // With one entry for each instance, the two layouts of the steps are the same.
  const int per_entry = step_per_entry && batch.size > 1 ? 1 : 0;
  if (per_entry != 0 && !takes_step_per_entry()) {
    fail(*this, "prox", "it does not take a step for each entry");
  }
  if (const auto cause = attempt(*this, "prox", [&](char* text) {
        return table_.prox(&batch, v, step, per_entry, out, text);
      })) {
    fail(*this, "prox", *cause);
  }
}

void Function::value(const netprox_batch& batch, const double* x, double* out) const {
  if (const auto cause =
          attempt(*this, "value", [&](char* text) { return table_.value(&batch, x, out, text); })) {
    fail(*this, "value", *cause);
  }
}

void Function::epigraph(const netprox_batch& batch, const double* v, double* out) const {
  if (!gives_epigraph()) {
    fail(*this, "epigraph", "it has no such callback");
  }
  if (const auto cause = attempt(
          *this, "epigraph", [&](char* text) { return table_.epigraph(&batch, v, out, text); })) {
    fail(*this, "epigraph", *cause);
  }
}

std::optional<std::pair<double, double>> Function::slopes() const {
  if (table_.slopes[0] == 0 && table_.slopes[1] == 0) {
    return std::nullopt;
  }
  return std::minmax(table_.slopes[0], table_.slopes[1]);
}

std::optional<Refusal> Function::check(const netprox_batch& batch) const {
  if (table_.check == nullptr) {
    return std::nullopt;
  }
  std::size_t instance = 0;
  auto cause =
      attempt(*this, "check", [&](char* text) { return table_.check(&batch, &instance, text); });
  if (!cause) {
    return std::nullopt;
  }
  return Refusal{instance < batch.count ? instance : 0, std::move(*cause)};
}

std::vector<MatrixEntry> Function::equalities(const netprox_batch& one) const {
  return collect(*this, "equalities", table_.equalities, one);
}

std::vector<MatrixEntry> Function::quadratic(const netprox_batch& one) const {
  std::vector<MatrixEntry> entries = collect(*this, "quadratic", table_.quadratic, one);
  for (const MatrixEntry& entry : entries) {
    if (entry.row >= one.size) {
      fail(*this, "quadratic",
           fmt::format("it gave row {} (from 0) of a matrix with {} rows", entry.row, one.size));
    }
  }
  return entries;
}

}  // namespace netprox
