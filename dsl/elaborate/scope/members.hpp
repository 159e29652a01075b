#pragma once

#include <string>

#include "dsl/elaborate/scope/environment.hpp"

namespace netprox::elaborate {

/// owner.name: a table's column, or a column, variable or port of a node or an edge.
Value member(const Value& owner, const std::string& name, Environment& environment, Group& group);

/// A column of a node or an edge.
Value own_column(Place place, const std::string& name, const Environment& environment,
                 const Group& group);

}  // namespace netprox::elaborate
