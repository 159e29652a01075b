#include "dsl/elaborate/joint/sites.hpp"

#include "dsl/elaborate/composition/over_places.hpp"
#include "dsl/elaborate/scope/sweep.hpp"

namespace netprox::elaborate {
namespace {

/// The group's one member, if it is among `places`. Throws Split for a group of more that has one.
std::optional<Index> alone_among(const Group& group, const std::set<Index>& places) {
  const std::vector<Index>& members = group.shape.members;
  Numbers::each(members.size(), [&](std::size_t m) {
    return places.contains(members[m]) ? members[m] + 1.0 : 0;
  }).uniform();
  return places.contains(members[0]) ? std::optional(members[0]) : std::nullopt;
}

}  // namespace

void at_each(Context& top, Group::Kind kind, const std::set<Index>& places, syntax::Span span,
             const SiteStep& step) {
  sweep_network(top.environment, kind, span, [&](Context& site) {
    site.adds_terms = top.adds_terms;
    if (const auto place = alone_among(site.group, places)) {
      step(site, *place);
    }
  });
  top.point_at(span);
}

Value over_sites(Context& top, const std::set<Index>& sites, Atom::Kind kind, syntax::Span span,
                 const SiteItem& item) {
  return over_places(top, Group::Kind::nodes, true, kind, span,
                     [&](Context& site) -> std::optional<Items> {
                       site.adds_terms = top.adds_terms;
                       const auto node = alone_among(site.group, sites);
                       return node ? std::optional(Items{item(site, *node), 1}) : std::nullopt;
                     })
      .first;
}

Spread begin_sums(Context& top) {
  Environment& environment = top.environment;
  Sweep(environment, Group::Kind::nodes, environment.transport).agree();
  return {environment.joints.sets, environment.rank_of_node, environment.transport};
}

Linear scattered(const Linear& x, std::span<const Index> places, std::size_t size) {
  std::vector<Index> entries(size, static_cast<Index>(places.size()));
  for (Index k = 0; k < places.size(); ++k) {
    entries[places[k]] = k;
  }
  return stack(std::vector{x, Linear::constant(Array(0.0))}).take(entries);
}

}  // namespace netprox::elaborate
