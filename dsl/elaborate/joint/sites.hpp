#pragma once

#include <optional>
#include <set>

#include "dsl/elaborate/scope/context.hpp"

/// Work at the sites, from a statement at the top. Every rank must make the same calls.
namespace netprox::elaborate {

using SiteStep = std::function<void(Context& site, Index place)>;
using SiteItem = std::function<Value(Context& site, Index node)>;

/// Each of these nodes, or edges, becomes a group of its own for the step.
void at_each(Context& top, Group::Kind kind, const std::set<Index>& places, syntax::Span span,
             const SiteStep& step);

/// The sum, or the maximum, of an item from each of these nodes.
Value over_sites(Context& top, const std::set<Index>& sites, Atom::Kind kind, syntax::Span span,
                 const SiteItem& item);

/// For sums over columns, which are to follow at once. It throws any other rank's fault.
Spread begin_sums(Context& top);

/// A vector of `size` zeros, but for x's entries at `places`.
Linear scattered(const Linear& x, std::span<const Index> places, std::size_t size);

}  // namespace netprox::elaborate
