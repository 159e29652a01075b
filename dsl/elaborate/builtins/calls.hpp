#pragma once

#include <cstddef>
#include <limits>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "dsl/elaborate/scope/context.hpp"

namespace netprox::elaborate {

/// A call whose arguments have been evaluated.
struct Call {
  const syntax::Expr& expr;
  Context& context;
  Environment& environment;
  const Group& group;
  std::vector<Value> unnamed;
  std::vector<std::pair<std::string, Value>> named;

  const Value& operator[](std::size_t k) const { return unnamed[k]; }
  /// Null where not given.
  const Value* find(std::string_view name) const;
  /// For an argument that may also stand at a position.
  const Value* find(std::string_view name, std::size_t position) const;
  /// An optional argument that is true or false.
  bool flag(std::string_view name) const;
};

/// A function of the language itself, rather than of a plugin.
struct Builtin {
  static constexpr std::size_t any = std::numeric_limits<std::size_t>::max();

  /// Which is meant where a plugin has a function of the same name.
  enum Standing : std::uint8_t {
    constants_only,  ///< the plugin's; this one takes no variables
    composes,        ///< the plugin's on variables, and this one on constants
    holds,           ///< this one
    yields,          ///< the plugin's
  };

  std::string name;
  std::string usage;
  std::size_t least = 1;  ///< unnamed arguments
  std::size_t most = 1;
  std::vector<std::string> options;  ///< its named arguments; "*" admits any
  Value (*evaluate)(const Call&) = nullptr;
  Standing standing = constants_only;
};

std::vector<Builtin> array_builtins();
std::vector<Builtin> nonlinear_builtins();
std::vector<Builtin> table_builtins();
std::vector<Builtin> network_builtins();
std::vector<Builtin> joint_builtins();

/// Null where the language has none.
const Builtin* builtin_named(const std::string& name);

/// The options that read and share have in common.
ReadOptions read_options(const Call& call);

/// Whether the language or a plugin has a function of this name.
bool is_function(const std::string& name, const Registry& registry);
/// Refuses an unknown function, and arguments that it could never take.
void check_call(const syntax::Expr& call, const Registry& registry);
/// Whether each item of a comprehension is an argument of its own. Else they are one list.
bool takes_any_number(const std::string& name, const Registry& registry);
/// The plugin's function that a call on a joint table means; null for one of the language.
FunctionPtr plugin_for_joint(const syntax::Expr& call, const Registry& registry);
Value evaluate_call(Call call);

}  // namespace netprox::elaborate
