#pragma once

#include <string>

#include "dsl/elaborate/scope/context.hpp"

namespace netprox::elaborate {

/// owner.name: a table's column, or a column, variable or port of a node or an edge. `span` is the
/// whole of it.
Value member(const Value& owner, const std::string& name, syntax::Span span, Context& context);

/// A column of a node or an edge.
Value own_column(Place place, const std::string& name, const Context& context);

}  // namespace netprox::elaborate
