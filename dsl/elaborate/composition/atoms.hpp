#pragma once

#include "dsl/elaborate/scope/context.hpp"

namespace netprox::elaborate {

/// Gives the atom its columns in the group, and returns them.
Linear add_atom(Context& context, Atom atom);

/// A sum of costs as an expression like any other. Anything else stays as it is.
Value composed(Context& context, const Value& value);

/// A bundled function, as one of the language's own applies it.
struct Application {
  const char* function = nullptr;  ///< null for what only a report can hold
  std::vector<Value> parts = {};
  bool by_entry = true;  ///< whether there is an instance for each entry, or one for all
  std::vector<Numbers> parameters = {};
  bool is_negated = false;
  FunctionPtr evaluator = nullptr;  ///< for reports, where the function itself will not do
  const char* hint = "";
  std::optional<Fault> flaw = std::nullopt;
};

/// A constant where all its parts are.
Value apply(Context& context, const Application& application, syntax::Span span);

/// An expression of the top, in the variables and atoms of a node's or an edge's group.
Linear imported(Context& context, const Linear& x);

/// The made-up name of the variable that stands for the top's atom of this number, or of its value
/// in reports.
std::string name_of_atom(const Environment& environment, std::size_t atom, bool in_reports);

}  // namespace netprox::elaborate
