#pragma once

#include <cstddef>
#include <cstdint>
#include <netprox/function.hpp>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "dsl/elaborate/values/linear.hpp"
#include "dsl/elaborate/values/table_view.hpp"
#include "dsl/network/network.hpp"
#include "dsl/syntax/ast.hpp"

namespace netprox::elaborate {

/// The same for every member of the group.
struct Text {
  std::string text;
  bool names_a_node = false;  ///< so that, as a file's name, it is wanted just once
  /// For a param whose default is text but which was set to digits: it serves as either.
  std::optional<double> number;
};

/// What the names in `node i` and `edge e(i, j)` stand for.
enum class Place : std::uint8_t { node, edge, from, to };

/// All the ports of one name at a node: port p has the entries from first + p * size on.
struct Ports {
  std::size_t first = 0;
  std::size_t size = 0;
  std::size_t degree = 0;

  Linear at(std::size_t port) const { return Linear::variable(first + port * size, size); }
  Linear stacked() const { return Linear::variable(first, degree * size); }
  Linear sum() const;
};

/// weight * function(argument); or, with no function, weight * argument.
struct Cost {
  FunctionPtr function;
  Linear argument;
  std::vector<std::size_t> part_sizes;
  std::vector<Numbers> parameters;
  Array weight{1.0};
  syntax::Span span;
};

/// A sum.
using Costs = std::vector<Cost>;

using Value = std::variant<Text, Array, TableView, Linear, Place, Ports, Costs, Network>;

template <typename Kind>
bool is(const Value& value) {
  return std::holds_alternative<Kind>(value);
}

inline bool has_variables(const Value& value) { return is<Linear>(value) || is<Ports>(value); }
inline bool is_constant(const Value& value) {
  return is<Text>(value) || is<Array>(value) || is<TableView>(value);
}

/// The value for these members of its group.
Value select(const Value& value, std::span<const Index> members);

/// "a vector of 3", "the text "north"", and so on, for messages.
std::string describe(const Value& value);
/// "expected `wanted`, found ...", with a hint on how such a value is used.
[[noreturn]] void fail_expecting(const std::string& wanted, const Value& found);

// Each of these is a Fault for a value of another kind; `what` names it in the message.
Extent extent_of(const Value& value);
Array as_array(const Value& value);
Linear as_linear(const Value& value);
Numbers as_scalar(const Value& value, const std::string& what);
/// 1 or 0 for each member.
Numbers as_truth(const Value& value, const std::string& what);

// These also throw Split where members differ.
double as_number(const Value& value, const std::string& what);
std::size_t as_count(const Value& value, const std::string& what, std::size_t limit);
Text as_text(const Value& value, const std::string& what);
/// A text, or a list of them.
std::vector<std::string> as_names(const Value& value);
Table as_table(const Value& value);

}  // namespace netprox::elaborate
