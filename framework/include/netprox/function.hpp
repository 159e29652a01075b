#pragma once

#include <netprox/plugin.h>

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace netprox {

struct Parameter {
  std::string name;
  std::optional<double> default_value;
  bool is_array = false;
};

struct MatrixEntry {
  std::size_t row = 0;
  std::size_t column = 0;
  double value = 0;
};

/// Why a function refuses a batch, and the first instance at fault.
struct Refusal {
  std::size_t instance = 0;
  std::string message;
};

/// A cost function from a plugin, whose library it keeps loaded. <netprox/plugin.h> gives the
/// meaning of each call; one that fails throws PluginError. A program may derive its own.
class Function {
 public:
  Function(const netprox_function& table, std::filesystem::path library,
           std::shared_ptr<const void> keep_loaded);
  Function(const Function&) = default;
  Function& operator=(const Function&) = default;
  virtual ~Function() = default;

  const std::string& name() const { return name_; }
  const std::string& help() const { return help_; }
  const std::vector<Parameter>& parameters() const { return parameters_; }
  const std::filesystem::path& library() const { return library_; }

  bool is_set() const { return (table_.traits & NETPROX_SET) != 0; }
  bool is_separable() const { return (table_.traits & NETPROX_SEPARABLE) != 0; }
  bool takes_step_per_entry() const { return (table_.traits & NETPROX_STEP_PER_ENTRY) != 0; }
  bool is_rotation_invariant() const { return (table_.traits & NETPROX_ROTATION_INVARIANT) != 0; }
  bool gives_equalities() const { return table_.equalities != nullptr; }
  bool gives_quadratic() const { return table_.quadratic != nullptr; }
  bool gives_epigraph() const { return table_.epigraph != nullptr; }
  std::uint64_t traits() const { return table_.traits; }
  bool has_trait(std::uint64_t trait) const { return (table_.traits & trait) != 0; }
  /// The lesser and the greater, where it declares them.
  std::optional<std::pair<double, double>> slopes() const;

  /// Whether a call costs as much as thousands of entries do, as one into an interpreter.
  virtual bool has_dear_calls() const { return false; }

  virtual void prox(const netprox_batch& batch, const double* v, const double* step,
                    bool step_per_entry, double* out) const;
  virtual void value(const netprox_batch& batch, const double* x, double* out) const;
  virtual std::optional<Refusal> check(const netprox_batch& batch) const;
  std::vector<MatrixEntry> equalities(const netprox_batch& one) const;
  std::vector<MatrixEntry> quadratic(const netprox_batch& one) const;
  void epigraph(const netprox_batch& batch, const double* v, double* out) const;

 protected:
  /// For a function that is worked out from another, by overriding `prox` and `value`. It has the
  /// other's name and parameters, these traits, and none of the optional callbacks.
  Function(const Function& other, std::uint64_t traits, std::vector<Parameter> more);

 private:
  netprox_function table_{};
  std::string name_;
  std::string help_;
  std::vector<Parameter> parameters_;
  std::filesystem::path library_;
  std::shared_ptr<const void> keep_loaded_;
};

using FunctionPtr = std::shared_ptr<const Function>;

}  // namespace netprox
