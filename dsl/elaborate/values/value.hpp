#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <netprox/function.hpp>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "dsl/elaborate/values/joint.hpp"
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

/// What the names in `node i`, `edge e(i, j)` and `for j in neighbors(i)` stand for.
struct Place {
  enum Kind : std::uint8_t { node, edge, from, to, own_edge, neighbour };

  constexpr Place(Kind its_kind, Index its_position = 0) : kind(its_kind), position(its_position) {}
  bool operator==(const Place&) const = default;
  bool is_edge() const { return kind == edge || kind == own_edge; }

  Kind kind;
  Index position;  ///< for the last two, among the node's edges
};

/// The extent of a variable with so many entries, and so many columns if it is a matrix.
inline Extent extent_of(std::size_t size, std::size_t cols) {
  return cols == 0 ? Extent{size, 1} : Extent{size / cols, cols};
}

/// All the ports of one name at a node: port p has the entries from first + p * size on.
struct Ports {
  std::size_t first = 0;
  std::size_t size = 0;
  std::size_t degree = 0;
  std::size_t cols = 0;

  Linear at(std::size_t port) const {
    return Linear::variable(first + port * size, size).reshaped(extent_of(size, cols));
  }
  Linear stacked() const { return Linear::variable(first, degree * size); }
  Linear sum() const;
};

class Context;

/// weight * function(argument); or, with no function, weight * argument.
struct Cost {
  FunctionPtr function;
  Linear argument{Sparse(), Array(Numbers())};
  std::vector<std::size_t> part_sizes;
  std::vector<Numbers> parameters;
  Array weight{1.0};
  syntax::Span span;
  bool is_of_matrix = false;
  /// For a set on a joint table's rows, which has no argument here: calls `add` for each site's
  /// own.
  using Add = std::function<void(Context& site, const Cost&)>;
  std::function<void(Context& top, const Add& add)> at_sites = {};

  /// Of one instance; an atom's argument may hold several.
  std::size_t size() const { return std::reduce(part_sizes.begin(), part_sizes.end()); }
};

/// A sum.
using Costs = std::vector<Cost>;

using Value = std::variant<Text, Array, TableView, Linear, Place, Ports, Costs, Network, Joint>;

template <typename Kind>
bool is(const Value& value) {
  return std::holds_alternative<Kind>(value);
}

inline bool has_variables(const Value& value) { return is<Linear>(value) || is<Ports>(value); }
inline bool is_constant(const Value& value) {
  return is<Text>(value) || is<Array>(value) || is<TableView>(value);
}

/// The 0 of an empty sum.
Array shapeless_zero();
inline bool is_shapeless(const Value& value) {
  return is<Array>(value) && std::get<Array>(value).is_shapeless;
}

/// The value for these members of its group.
Linear select(const Linear& x, std::span<const Index> members);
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
