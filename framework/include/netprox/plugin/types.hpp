// What a function's struct is written in terms of. Include <netprox/plugin.hpp>.
#pragma once

#include <netprox/plugin.h>

#include <array>
#include <charconv>
#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>

namespace netprox::plugin {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A named constant; one without a default is required. Its member is a double, except that an
/// array parameter of a function that is not separable is a std::span<const double>. A list of
/// these fills the data members in their order, whatever their names; a list of Binding is safer.
struct Parameter {
  const char* name = nullptr;
  std::optional<double> default_value = std::nullopt;
  bool is_array = false;
};

/// A parameter that is bound to a data member of F by that member's name, so that their order
/// does not matter: {"gain", &F::gain} is required, and {"gain", &F::gain, 1.0} has a default.
template <class F>
struct Binding {
  /// With `is_array`, a separable function gets the array's number for the entry at hand.
  constexpr Binding(const char* name, double F::* member,
                    std::optional<double> default_value = std::nullopt, bool is_array = false)
      : parameter{name, default_value, is_array}, number(member) {}
  /// A vector or a matrix, for a function that is not separable.
  constexpr Binding(const char* name, std::span<const double> F::* member,
                    std::optional<double> default_value = std::nullopt)
      : parameter{name, default_value, true}, array(member), has_span(true) {}

  Parameter parameter;
  double F::* number = nullptr;
  std::span<const double> F::* array = nullptr;
  bool has_span = false;
};

/// The size of x, and the sizes of the parts that make it up.
struct Layout {
  std::size_t size = 0;
  std::span<const std::size_t> parts;
};

/// One instance's vector.
struct Input : std::span<const double> {
  std::span<const std::size_t> parts;
};

using Output = std::span<double>;

/// The step of each entry.
class Steps {
 public:
  Steps(const double* values, bool per_entry) : values_(values), stride_(per_entry ? 1 : 0) {}
  double operator[](std::size_t entry) const { return values_[entry * stride_]; }

 private:
  const double* values_;
  std::size_t stride_;
};

/// Takes the entries of a sparse matrix, counting from 0.
class Emit {
 public:
  Emit(netprox_emit emit, void* sink) : emit_(emit), sink_(sink) {}
  void operator()(std::size_t row, std::size_t column, double value) const {
    emit_(sink_, row, column, value);
  }

 private:
  netprox_emit emit_;
  void* sink_;
};

/// The shortest text that reads back as `number`.
inline std::string to_text(double number) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), number).ptr};
}

/// For `check`: require(radius >= 0, "radius must be at least 0", radius) refuses with the message
/// "radius must be at least 0, but is -3".
inline void require(bool holds, const char* rule, double actual) {
  if (!holds) {
    throw std::invalid_argument(rule + (", but is " + to_text(actual)));
  }
}

}  // namespace netprox::plugin
