#pragma once

#include "dsl/elaborate/scope/context.hpp"

namespace netprox::elaborate {

/// What a node or an edge puts into an atom of the top.
struct Items {
  Value combined;
  std::size_t count = 0;
};

using ItemsAt = std::function<std::optional<Items>(Context& place)>;

/// The sum, the maximum or the list of all places' items, and their number. With `are_own` each
/// rank takes its own places, and every rank must call it; else it takes all, which have only their
/// columns.
std::pair<Value, double> over_places(Context& top, Group::Kind over, bool are_own, Atom::Kind kind,
                                     syntax::Span span, const ItemsAt& items_at);

}  // namespace netprox::elaborate
