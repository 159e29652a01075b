#include "dsl/elaborate/builtins/name_clashes.hpp"

#include <fmt/format.h>

#include "dsl/elaborate/builtins/calls.hpp"
#include "dsl/syntax/words.hpp"

namespace netprox::elaborate {

std::string name_clash(const std::string& name) {
  if (syntax::is_reserved(name)) {
    return fmt::format("is never called, since '{}' is a reserved word", name);
  }
  const Builtin* builtin = builtin_named(name);
  if (builtin == nullptr || builtin->standing == Builtin::yields) {
    return {};
  }
  return fmt::format("is {}, since the language has its own builtin '{}'",
                     builtin->standing == Builtin::holds
                         ? "ignored"
                         : "used on variables only, and ignored on constants",
                     name);
}

std::vector<std::string> name_clashes(const Registry& registry) {
  std::vector<std::string> warnings;
  for (const auto& [function, hidden_by] : registry.entries()) {
    if (const std::string clash = name_clash(function->name()); !clash.empty() && !hidden_by) {
      warnings.push_back(fmt::format("the function '{}' of {} {}; give it another name",
                                     function->name(), function->library().string(), clash));
    }
  }
  return warnings;
}

}  // namespace netprox::elaborate
